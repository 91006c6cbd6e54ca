/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SCHED_BEST_EFFORT_H
#define STEADY_SCHED_BEST_EFFORT_H

#include "core/disk.h"

void steady_best_effort_init(struct steady_best_effort *be);

/* Queues @rq in its lane. */
void steady_best_effort_add(struct steady_disk *disk, struct request *rq);
void steady_best_effort_remove(struct steady_disk *disk, struct request *rq);

/* Has the current task wait while there are streams and many writes are queued. */
void steady_best_effort_throttle(struct steady_disk *disk);

bool steady_best_effort_is_empty(const struct steady_best_effort *be);

/* The request that has waited longest, if that is too long; or NULL. */
struct request *steady_best_effort_overdue(const struct steady_best_effort *be);

/*
 * The lane that should be served next, or STEADY_LANE_NONE. It may be the heavy
 * lane while that is empty, if a reader's next request is worth waiting for.
 */
enum steady_lane steady_best_effort_lane(const struct steady_disk *disk, u64 now);

/* Takes the next request of @lane out, or returns NULL to wait for a better one. */
struct request *steady_best_effort_take(struct steady_disk *disk, enum steady_lane lane, u64 now);

/* Merging, for the elevator's hooks. Only heavy requests merge. */
struct request *steady_best_effort_find(struct steady_best_effort *be, unsigned int direction,
					sector_t sector);
void steady_best_effort_resort(struct steady_best_effort *be, struct request *rq);
void steady_best_effort_merged(struct steady_disk *disk, struct request *rq, struct request *gone);

#endif
