/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_BLOCK_STACK_H
#define STEADY_BLOCK_STACK_H

#include <linux/steady.h>

#include "shared/block/disk.h"

/* Where a block device lies on whole disks, through any layers of md and device-mapper. */
struct stack {
	struct disk device;
	struct disk_set disks;
	/* As in struct steady_load_stack. */
	struct steady_span *spans;
	size_t count;
	uint32_t flags;
	uint64_t grain;
	bool has_mirror;
	/* The dm-crypt devices in it that hand writes to their own threads. */
	struct disk_set queuing_crypts;
};

/* Whether @device is of md or device-mapper. */
bool stack_is_needed(const struct disk *device);

/* Whether a device that is not stacked can carry streams. */
bool stack_check_disk(const struct disk *disk, struct obstacle *obstacle);

/* A plain disk is a stack of itself. Free @stack even if this fails. */
bool stack_resolve(struct stack *stack, const struct disk *device, struct obstacle *obstacle);
void stack_free(struct stack *stack);

/*
 * Adds the disks that sysfs shows below @device, or else @device. This needs no rights and
 * refuses nothing, but takes in spares and others that hold none of its data.
 */
void stack_guess_disks(const struct disk *device, struct disk_set *disks);

#endif
