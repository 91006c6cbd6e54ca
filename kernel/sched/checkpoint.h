/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SCHED_CHECKPOINT_H
#define STEADY_SCHED_CHECKPOINT_H

#include "core/disk.h"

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
