/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SCHED_TASK_H
#define STEADY_SCHED_TASK_H

#include "core/request.h"

#define STEADY_TASK_SET_BITS	6
#define STEADY_TASK_WAYS	4

/* A task that takes longer than this to send its next request is not waited for. */
#define STEADY_THINK_NS		(3 * NSEC_PER_MSEC)

/**
 * struct steady_task - a recent sender of best-effort IO
 * @pid: its thread
 * @thread: the same; only to be compared
 * @requests: not yet finished
 * @heavy: its last request was
 * @credit_ns: disk time that it may still use as a light task
 * @idle_since_ns: when @requests last fell to 0
 * @end: where its last request ends
 */
struct steady_task {
	pid_t pid;
	const struct task_struct *thread;
	unsigned int requests;
	bool heavy;
	u64 credit_ns;
	u64 idle_since_ns;
	sector_t end;
};

struct steady_tasks {
	struct steady_task sets[1 << STEADY_TASK_SET_BITS][STEADY_TASK_WAYS];
};

struct steady_disk;

/* Makes the current task the owner of @rq, and returns the lane that it has earned. */
enum steady_lane steady_task_charge(struct steady_disk *disk, struct request *rq, u64 now);

/* A bio was merged into the end of @rq, which is heavy. */
void steady_task_extend(struct request *rq);

/* Ends the ownership of @rq, if a task has it. */
void steady_task_release(struct request *rq, u64 now);

/* A hint about the current task; needs no lock. */
bool steady_task_is_heavy(struct steady_tasks *tasks);

#endif
