/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_BLOCK_BRANCH_H
#define STEADY_BLOCK_BRANCH_H

#include <stdbool.h>
#include <stddef.h>

/* A directory that overlayfs or mergerfs is made of. */
struct branch {
	char *path;
	bool takes_new_files;
};

struct branches {
	struct branch *items;
	size_t count;
};

/* Each takes its file system's own list, and adds the branches in the order of search. */
void branches_of_overlay(struct branches *branches, const char *options);
void branches_of_mergerfs(struct branches *branches, const char *list);

/* The same for a mounted pool. Returns 0 or -errno. */
int branches_ask_mergerfs(struct branches *branches, const char *mount_point);

void branches_free(struct branches *branches);

#endif
