/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_FOLLOW_MOUNTS_H
#define STEADY_FOLLOW_MOUNTS_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

#include "shared/util/alloc.h"

enum mount_kind {
	/* The module judges whether it can carry streams. */
	MOUNT_LOCAL,
	MOUNT_MEMORY,
	/* FUSE or a network. Even closing a copy of one of its files may hang. */
	MOUNT_SERVED,
	/* mergerfs, whose own process has the files open on its branches. */
	MOUNT_POOL,
};

struct mount {
	uint64_t id;
	dev_t device;
	enum mount_kind kind;
	char *type;
	/* The directory of the file system that shows at @target. */
	char *root;
	char *target;
	/* Of a pool, once they have been asked for. */
	struct words branches;
};

/* A mount table. It keeps nothing open. */
struct mounts {
	struct mount *items;
	size_t count;
};

/* Replaces @mounts with those that the process sees. */
void mounts_read(struct mounts *mounts, pid_t pid);
void mounts_free(struct mounts *mounts);

/* These may return NULL. */
const struct mount *mounts_find(const struct mounts *mounts, uint64_t id);
struct mount *mounts_holding(const struct mounts *mounts, const char *path);

/* Asks a pool for its branches, unless they are known. Returns 0 or -errno. */
int mount_read_branches(struct mount *pool);

/*
 * Adds every name that @mounts give to the file which is at @path in @mount. That may be
 * of another table, such as a container's.
 */
void mounts_add_names(const struct mounts *mounts, const struct mount *mount, const char *path,
		      struct words *names);

#endif
