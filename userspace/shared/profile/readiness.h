/* SPDX-License-Identifier: GPL-2.0 */
/* Whether each enabled disk can give its guarantee. Anyone may ask, with or without the module. */
#ifndef STEADY_PROFILE_READINESS_H
#define STEADY_PROFILE_READINESS_H

#include "shared/block/faults.h"
#include "shared/profile/records.h"

struct readiness {
	char identity[IDENTITY_SIZE];
	/* It has no name while it is not attached. */
	struct disk disk;
	/* The first thing in the way. It has no cause if the disk is ready. */
	struct fault fault;
	/* The disk should be ready and is not. One that is unplugged or paused has not failed. */
	bool has_failed;
};

struct readiness_list {
	struct readiness *items;
	size_t count;
};

#define for_each_readiness(each, list)                       \
	for (const struct readiness *(each) = (list)->items; \
	     (each) < (list)->items + (list)->count; (each)++)

/* Returns 0 or -errno, and says nothing. Free @list even if this fails. */
int readiness_read(struct readiness_list *list);
void readiness_free(struct readiness_list *list);

/* For one that is not ready: a line with the cause and the fix, which the caller frees. */
char *readiness_line(const struct readiness *readiness);

#endif
