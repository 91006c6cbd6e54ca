/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SCHED_BEST_EFFORT_H
#define STEADY_SCHED_BEST_EFFORT_H

#include <linux/rbtree.h>

#include "core/request.h"

/**
 * struct steady_best_effort - the light and the heavy lane
 * @light: by arrival
 * @light_lead_ns: how far light requests have got ahead of waiting heavy ones
 * @fifo: heavy reads and writes, by arrival
 * @writes: how many of those are writes
 * @throttled: tasks that wait for that to fall
 * @sorted: the same, by sector
 * @position: where the last heavy read and write ended
 * @direction: of the current batch
 * @batch_count: its requests so far
 * @batch_ns: their predicted time
 * @read_batches: batches of reads since writes began to wait
 * @expecting: the batch's last request was a reader's that is likely to go on
 * @longest_wait: that any request has had, in jiffies
 */
struct steady_best_effort {
	struct list_head light;
	u64 light_lead_ns;
	struct list_head fifo[2];
	unsigned int writes;
	wait_queue_head_t throttled;
	struct rb_root sorted[2];
	sector_t position[2];
	unsigned int direction;
	unsigned int batch_count;
	u64 batch_ns;
	unsigned int read_batches;
	bool expecting;
	u64 longest_wait;
};

struct steady_disk;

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
