// SPDX-License-Identifier: GPL-2.0
/*
 * Which tasks ask for little.
 *
 * What a task got says little about that: on a full disk a scan gets fewer
 * requests served than a person browsing. What sets them apart is that the
 * scan always has one waiting. So a task earns credit only while it has no IO
 * outstanding, and a request is light if the credit covers its cost.
 *
 * Dozens of scans that start together would fill the light lane for seconds with
 * their first credit. So a task that comes straight back to a crowded lane loses it.
 *
 * Tasks live in a small cache. One that has dropped out has been idle for long,
 * and comes back with full credit.
 */
#include <linux/hash.h>

#include "sched/api.h"

#define CREDIT_MAX_NS		(100 * NSEC_PER_MSEC)
#define IDLE_PER_CREDIT		4
#define CROWD			8

static struct steady_task *steady_task_set(struct steady_tasks *tasks)
{
	return tasks->sets[hash_32(current->pid, STEADY_TASK_SET_BITS)];
}

bool steady_task_is_heavy(struct steady_tasks *tasks)
{
	struct steady_task *set = steady_task_set(tasks);

	for (unsigned int way = 0; way < STEADY_TASK_WAYS; way++) {
		if (READ_ONCE(set[way].pid) == current->pid)
			return READ_ONCE(set[way].heavy);
	}
	return false;
}

/* NULL if every entry that the task could have is in use. */
static struct steady_task *steady_task_find(struct steady_tasks *tasks)
{
	struct steady_task *set = steady_task_set(tasks), *oldest = NULL;

	for (struct steady_task *task = set; task < set + STEADY_TASK_WAYS; task++) {
		if (task->pid == current->pid)
			return task;
		if (!task->requests && (!oldest || task->idle_since_ns < oldest->idle_since_ns))
			oldest = task;
	}

	if (oldest) {
		WRITE_ONCE(oldest->pid, current->pid);
		oldest->credit_ns = CREDIT_MAX_NS;
		oldest->idle_since_ns = 0;
	}
	return oldest;
}

enum steady_lane steady_task_charge(struct steady_disk *disk, struct request *rq, bool favoured,
				    u64 now)
{
	struct steady_task *task = steady_task_find(&disk->tasks);
	struct steady_rq *state = steady_rq(rq);
	u64 idle, cost;

	lockdep_assert_held(&disk->lock);

	favoured = favoured && steady_rq_can_be_favoured(rq);
	if (favoured)
		steady_inflight_note_favour(&disk->inflight, now);
	state->favoured = favoured;
	steady_party_assign(disk, rq, now);
	if (!task)
		return favoured ? STEADY_LANE_LIGHT : STEADY_LANE_HEAVY;

	idle = task->requests ? 0 : now - task->idle_since_ns;
	task->credit_ns = min_t(u64, task->credit_ns + idle / IDLE_PER_CREDIT, CREDIT_MAX_NS);

	if (idle < STEADY_THINK_NS && disk->best_effort.nr_light >= CROWD && !favoured &&
	    !(rq->cmd_flags & REQ_META))
		task->credit_ns = 0;

	task->thread = current;
	state->task = task;
	state->sequential = idle < STEADY_THINK_NS && blk_rq_pos(rq) == task->end;

	/* Light requests are not batched, so even a sequential one pays its way from the head. */
	cost = favoured ? 0 : steady_estimate_ns(&disk->estimate, rq, disk->inflight.head);

	/* Nobody is waiting for background writeback, and an idle task has asked to go last. */
	WRITE_ONCE(task->heavy, cost > task->credit_ns || !rq_is_sync(rq) ||
				state->party == STEADY_PARTY_IDLE);
	task->credit_ns = steady_excess(task->credit_ns, cost);
	task->end = steady_rq_end(rq);
	task->requests++;
	return task->heavy ? STEADY_LANE_HEAVY : STEADY_LANE_LIGHT;
}

void steady_task_extend(struct request *rq)
{
	struct steady_task *task = steady_rq(rq)->task;

	if (task && task->pid == current->pid)
		task->end = steady_rq_end(rq);
}

void steady_task_release(struct steady_rq *state, u64 now)
{
	if (state->of_stream || !state->task)
		return;
	if (!--state->task->requests)
		state->task->idle_since_ns = now;
	state->task = NULL;
}
