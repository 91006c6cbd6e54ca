/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_BLOCK_PREVIOUS_H
#define STEADY_BLOCK_PREVIOUS_H

#include "shared/block/disk.h"

/* How a disk was scheduled before steady. */
struct previous {
	char scheduler[DISK_WORD_SIZE];
	/* 0 leaves the scheduler's own default. */
	int64_t nr_requests;
};

/* Fails for a device that cannot have a scheduler. */
enum exit_status previous_capture(const struct disk *disk, struct previous *previous);
enum exit_status previous_restore(const struct disk *disk, const struct previous *previous);

void previous_remember(const struct disk *disk, const struct previous *previous);
/* Falls back on the kernel's usual choice if nothing usable is remembered. */
void previous_recall(const struct disk *disk, struct previous *previous);
void previous_forget(const struct disk *disk);

#endif
