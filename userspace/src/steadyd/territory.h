/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYD_TERRITORY_H
#define STEADY_STEADYD_TERRITORY_H

#include "shared/follow/process.h"

/* Where the rules can apply. */
struct territory {
	/* A mount point of each file system that may hold a rule's files. */
	struct words mount_points;
	/* Those of them where a rule may fail an open. */
	struct words gated;
	/* No such rule covers a smaller file. */
	uint64_t gated_min_size;
};

/* Reads the charter's mounts anew, and finds its rules' places among them. */
struct territory territory_chart(struct charter *charter);
void territory_free(struct territory *territory);

#endif
