/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_BLOCK_VOLUME_H
#define STEADY_BLOCK_VOLUME_H

#include "shared/block/disk.h"
#include "shared/block/obstacle.h"

/* A mounted file system that holds data of a path. */
struct volume {
	/* The path itself, or what stands for it in a layer or a branch. */
	char path[PATH_MAX];
	char mount_point[PATH_MAX];
	char type[64];
	/* Its whole device, which may be stacked. The number is 0 if there is none. */
	struct disk device;
	/* Whether what is read at the path can come from here, and what is written go here. */
	bool is_read;
	bool takes_writes;
	struct obstacle obstacle;
};

struct volumes {
	/* Of the path as it was given. */
	char mount_point[PATH_MAX];
	char type[64];
	bool is_mount_point;
	/* The path is on mergerfs, whose own files cannot be reserved. */
	bool is_merged;
	struct volume *items;
	size_t count;
};

#define for_each_volume(each, volumes)                       \
	for (const struct volume *(each) = (volumes)->items; \
	     (each) < (volumes)->items + (volumes)->count; (each)++)

/*
 * Follows @path through overlayfs and mergerfs: a file to the one place where it is, and a
 * directory to all. There is at least one volume unless this fails. Free them either way.
 */
enum exit_status volumes_find(struct volumes *volumes, const char *path);
void volumes_free(struct volumes *volumes);

#endif
