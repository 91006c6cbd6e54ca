// SPDX-License-Identifier: GPL-2.0
/*
 * Checkpoints, on a disk that has write streams.
 *
 * The flusher writes all of ext4's changed metadata at once, and each recording has changed
 * blocks of its own. That takes a second on a full disk. It locks each block until it has been
 * written, so a recorder whose block is at the end would wait all that time.
 *
 * The flusher is therefore let in a few blocks at a time. They go in the sweep's slack,
 * and a batch goes every so often if it has none.
 */
#include "sched/api.h"

/* With the seeks away and back, a batch takes a hard disk about a tenth of the time between two. */
#define BATCH_REQUESTS	6
#define BATCH_GAP_NS	(400 * NSEC_PER_MSEC)

void steady_checkpoints_init(struct steady_checkpoints *checkpoints)
{
	INIT_LIST_HEAD(&checkpoints->queue);
	init_waitqueue_head(&checkpoints->throttled);
}

void steady_checkpoints_throttle(struct steady_checkpoints *checkpoints)
{
	/* What the task has in its plug comes to the queue when it sleeps. */
	if (current->plug &&
	    current->plug->rq_count + READ_ONCE(checkpoints->count) >= BATCH_REQUESTS)
		schedule_timeout_uninterruptible(1);
	io_wait_event(checkpoints->throttled, READ_ONCE(checkpoints->count) < BATCH_REQUESTS);
}

void steady_checkpoints_add(struct steady_checkpoints *checkpoints, struct request *rq, u64 now)
{
	if (!checkpoints->count)
		checkpoints->served_ns = now;
	list_add_tail(&rq->queuelist, &checkpoints->queue);
	WRITE_ONCE(checkpoints->count, checkpoints->count + 1);
}

struct request *steady_checkpoints_take(struct steady_checkpoints *checkpoints, u64 now)
{
	struct request *rq = steady_rq_first(&checkpoints->queue);

	if (!rq)
		return NULL;

	/* A batch includes the block that the flusher has locked while it waits to get in. */
	if (now - checkpoints->served_ns >= BATCH_GAP_NS)
		checkpoints->batch_left = BATCH_REQUESTS;
	else if (checkpoints->batch_left)
		checkpoints->batch_left--;
	checkpoints->served_ns = now;

	list_del_init(&rq->queuelist);
	WRITE_ONCE(checkpoints->count, checkpoints->count - 1);
	if (checkpoints->count < BATCH_REQUESTS && wq_has_sleeper(&checkpoints->throttled))
		wake_up(&checkpoints->throttled);
	return rq;
}

bool steady_checkpoints_are_due(const struct steady_checkpoints *checkpoints, u64 now)
{
	return checkpoints->count &&
	       (checkpoints->batch_left || now - checkpoints->served_ns >= BATCH_GAP_NS);
}

bool steady_checkpoints_overflow(const struct steady_checkpoints *checkpoints)
{
	return checkpoints->count > 2 * BATCH_REQUESTS;
}
