/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_VFS_BUFFER_H
#define STEADY_VFS_BUFFER_H

#include <linux/fs.h>
#include <linux/xarray.h>

/**
 * struct steady_buffer - the folios that a stream holds
 * @mutex: for @folios and @bytes; the rest belongs to the worker
 * @folios: by the index of their first page
 * @bytes: their size; may be read by anyone
 * @unchecked: the reads of those before this index have ended; likewise
 * @retried: those before this index have been read a second time
 * @has_borrowed: it may count on folios that it does not hold
 * @had_error: a read has failed after it was sent, perhaps for a bad sector
 * @total: a count that is shared with other buffers
 * @memcg: is charged for them
 */
struct steady_buffer {
	struct mutex mutex; /* see above */
	struct xarray folios;
	unsigned long bytes;
	pgoff_t unchecked;
	pgoff_t retried;
	bool has_borrowed;
	bool had_error;
	atomic_long_t *total;
	struct mem_cgroup *memcg;
};

/* @memcg must outlive the folios. */
void steady_buffer_init(struct steady_buffer *buffer, atomic_long_t *total,
			struct mem_cgroup *memcg);

/*
 * Starts reading @file from @start to @end and holds the folios, without waiting
 * for the disk. Returns @end, or the offset at which there was no memory. The range
 * lies within the file. @large folios take far less CPU time, where they can be had.
 */
u64 steady_buffer_fill(struct steady_buffer *buffer, struct file *file, u64 start, u64 end,
		       bool large);

/* The offset of the first folio whose read has failed and is worth another try, or U64_MAX. */
u64 steady_buffer_check(struct steady_buffer *buffer);

/* That of the first from @start to @end that is gone, likewise. Notes any that is borrowed. */
u64 steady_buffer_find_lost(struct steady_buffer *buffer, struct file *file, u64 start, u64 end);

/*
 * Lets go of the folios that lie outside @start to @end, and of one that reaches less
 * than a buffer's edge past @start. They stay cached.
 */
void steady_buffer_trim(struct steady_buffer *buffer, u64 start, u64 end);

/* Lets go of those that lie wholly within @start to @end. */
void steady_buffer_drop(struct steady_buffer *buffer, u64 start, u64 end);

/* Lets go of those from @end on, unless the worker is at work on the buffer. For any thread. */
void steady_buffer_try_cut(struct steady_buffer *buffer, u64 end);

#endif
