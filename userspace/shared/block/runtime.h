/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_BLOCK_RUNTIME_H
#define STEADY_BLOCK_RUNTIME_H

#include <limits.h>

#include "shared/block/disk.h"

/* What holds for a disk until the next boot. */
#define RUNTIME_DIRECTORY "/run/steady"

void runtime_path(const struct disk *disk, const char *suffix, char path[PATH_MAX]);

/* A mark lasts while the disk stays attached. Without a writable /run there are none. */
void runtime_mark(const struct disk *disk, const char *mark);
void runtime_unmark(const struct disk *disk, const char *mark);
bool runtime_is_marked(const struct disk *disk, const char *mark);

struct disk_lock {
	int fd;
	bool waited;
};

/* Waits until nobody else is measuring or setting up @disk. */
struct disk_lock disk_lock(const struct disk *disk);
/* Waits for a lock that belongs to no one disk, and is never held for long. */
struct disk_lock runtime_lock(const char *name);
void disk_unlock(struct disk_lock lock);

#endif
