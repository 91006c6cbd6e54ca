/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SCHED_CHECKPOINT_H
#define STEADY_SCHED_CHECKPOINT_H

#include <linux/list.h>
#include <linux/wait.h>

/**
 * struct steady_checkpoints - metadata on its way from the journal to its place
 * @queue: its requests, by arrival
 * @count: how many those are; may be read without the disk's lock
 * @throttled: tasks that wait for that to fall
 * @served_ns: when one was last dispatched, or the queue was empty
 * @batch_left: how many more go before the head leaves them
 */
struct steady_checkpoints {
	struct list_head queue;
	unsigned int count;
	wait_queue_head_t throttled;
	u64 served_ns;
	unsigned int batch_left;
};

struct request;

void steady_checkpoints_init(struct steady_checkpoints *checkpoints);

/* Has the current task wait while the queue is full. */
void steady_checkpoints_throttle(struct steady_checkpoints *checkpoints);

/* The rest need the disk's lock. */

void steady_checkpoints_add(struct steady_checkpoints *checkpoints, struct request *rq, u64 now);

/* The next request, or NULL. */
struct request *steady_checkpoints_take(struct steady_checkpoints *checkpoints, u64 now);

/* Whether a batch must go, even if the sweep has no time to spare. */
bool steady_checkpoints_are_due(const struct steady_checkpoints *checkpoints, u64 now);

/* Whether the queue is longer than a task that can be throttled would make it. */
bool steady_checkpoints_overflow(const struct steady_checkpoints *checkpoints);

#endif
