/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_BLOCK_DISK_SET_H
#define STEADY_BLOCK_DISK_SET_H

#include "shared/block/disk.h"

/* Whole block devices, each once, in the order of their names. It starts out zeroed. */
struct disk_set {
	struct disk *items;
	size_t count;
};

#define for_each_disk(each, set)                                                             \
	for (const struct disk *(each) = (set)->items; (each) < (set)->items + (set)->count; \
	     (each)++)

bool disk_set_has(const struct disk_set *set, const struct disk *disk);

/* Returns whether it is new. */
bool disk_set_add(struct disk_set *set, const struct disk *disk);

/* Adds each device of /sys/block that is wanted. Returns 0 or -errno. */
int disk_set_scan(struct disk_set *set, bool (*is_wanted)(const struct disk *disk));

/* The same, and reports a failure. */
enum exit_status disk_set_fill(struct disk_set *set, bool (*is_wanted)(const struct disk *disk));

void disk_set_free(struct disk_set *set);

#endif
