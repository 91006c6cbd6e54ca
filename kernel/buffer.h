/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_BUFFER_H
#define STEADY_BUFFER_H

#include <linux/fs.h>
#include <linux/xarray.h>

/**
 * struct steady_buffer - the folios that a stream holds; one thread uses it at a time
 * @folios: by the index of their first page
 * @bytes: their size; may be read by anyone
 * @total: a count that is shared with other buffers
 * @memcg: is charged for them
 */
struct steady_buffer {
	struct xarray folios;
	unsigned long bytes;
	atomic_long_t *total;
	struct mem_cgroup *memcg;
};

/* @memcg must outlive the folios. */
void steady_buffer_init(struct steady_buffer *buffer, atomic_long_t *total, struct mem_cgroup *memcg);

/*
 * Starts reading @file from @start to @end and holds the folios, without waiting
 * for the disk. Returns @end, or the offset at which there was no memory. The range
 * lies within the file. @large folios take far less CPU time, where they can be had.
 */
u64 steady_buffer_fill(struct steady_buffer *buffer, struct file *file, u64 start, u64 end,
		       bool large);

/*
 * Lets go of the folios that lie outside @start to @end, and of one that reaches less
 * than a buffer's edge past @start. They stay cached.
 */
void steady_buffer_trim(struct steady_buffer *buffer, u64 start, u64 end);

/* Lets go of those that lie wholly within @start to @end. */
void steady_buffer_drop(struct steady_buffer *buffer, u64 start, u64 end);

#endif
