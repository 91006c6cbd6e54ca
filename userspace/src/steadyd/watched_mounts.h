/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYD_WATCHED_MOUNTS_H
#define STEADY_STEADYD_WATCHED_MOUNTS_H

#include "shared/follow/process.h"

/* Where the rules can apply. */
struct watched_mounts {
	/* A mount point of each file system that may hold a rule's files. */
	struct words mount_points;
	/* Those of them where a rule may fail an open. */
	struct words filtered;
	/* No such rule covers a smaller file. */
	uint64_t filtered_min_size;
};

/* Reads the configuration's mounts anew, and finds its rules' places among them. */
struct watched_mounts watched_mounts_find(struct follow_config *config);
void watched_mounts_free(struct watched_mounts *watched);

#endif
