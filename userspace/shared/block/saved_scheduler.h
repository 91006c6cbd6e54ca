/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_BLOCK_SAVED_SCHEDULER_H
#define STEADY_BLOCK_SAVED_SCHEDULER_H

#include "shared/block/disk.h"

/* How a disk was scheduled before steady. */
struct saved_scheduler {
	char scheduler[DISK_WORD_SIZE];
	/* 0 leaves the scheduler's own default. */
	int64_t nr_requests;
};

/* Fails for a device that cannot have a scheduler. */
enum exit_status saved_scheduler_capture(const struct disk *disk, struct saved_scheduler *previous);
enum exit_status saved_scheduler_restore(const struct disk *disk,
					 const struct saved_scheduler *previous);

void saved_scheduler_remember(const struct disk *disk, const struct saved_scheduler *previous);
/* Falls back on the kernel's usual choice if nothing usable is remembered. */
void saved_scheduler_recall(const struct disk *disk, struct saved_scheduler *previous);
void saved_scheduler_forget(const struct disk *disk);

#endif
