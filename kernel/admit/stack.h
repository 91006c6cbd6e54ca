/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_ADMIT_STACK_H
#define STEADY_ADMIT_STACK_H

#include <linux/blkdev.h>
#include <linux/kref.h>
#include <linux/steady.h>

#include "core/user_arg.h"

/**
 * struct steady_stack - the disks under a block device; never changes
 * @ref: held by the registry, and while a file is studied
 * @node: in the registry, under steady_admission_mutex
 * @device: the whole device
 * @sequence: its diskseq
 * @capacity: its size when the stack was loaded
 * @flags: STEADY_STACK_* bits
 * @grain: as in &struct steady_load_stack
 * @limited: the device's writeback, if we have limited that; holds a reference
 * @nr_disks: entries of @disks
 * @disks: each that a span names
 * @count: entries of @spans
 * @spans: by disk, and then by start
 */
struct steady_stack {
	struct kref ref;
	struct list_head node;
	dev_t device;
	u64 sequence;
	u64 capacity;
	u32 flags;
	u64 grain;
	struct backing_dev_info *limited;
	u32 nr_disks;
	dev_t disks[STEADY_STACK_DISKS_MAX];
	u32 count;
	struct steady_span spans[];
};

/* STEADY_IOC_LOAD_STACK. */
int steady_stack_load(struct steady_argument argument);

/*
 * The stack under @bdev, with a new reference. A disk is a stack of one span.
 * Fails with -ENXIO if none is loaded that covers all of it.
 */
struct steady_stack *steady_stack_find(struct block_device *bdev);
void steady_stack_put(struct steady_stack *stack);

void steady_stacks_exit(void);

static inline dev_t steady_span_disk(const struct steady_span *span)
{
	return MKDEV(span->major, span->minor);
}

#endif
