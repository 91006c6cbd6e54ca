/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SCHED_TASK_H
#define STEADY_SCHED_TASK_H

#include "core/disk.h"

/* A task that takes longer than this to send its next request is not waited for. */
#define STEADY_THINK_NS		(3 * NSEC_PER_MSEC)

/* Makes the current task the owner of @rq, and returns the lane that it has earned. */
enum steady_lane steady_task_charge(struct steady_disk *disk, struct request *rq, u64 now);

/* A bio was merged into the end of @rq, which is heavy. */
void steady_task_extend(struct request *rq);

/* Ends a task's ownership of a request, if a task has it. */
void steady_task_release(struct steady_rq *state, u64 now);

/* A hint about the current task; needs no lock. */
bool steady_task_is_heavy(struct steady_tasks *tasks);

#endif
