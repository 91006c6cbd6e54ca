/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SCHED_COMPLETE_H
#define STEADY_SCHED_COMPLETE_H

#include "core/disk.h"

int steady_completions_init(struct steady_disk *disk);

/* Counts the last of them. The queue must be frozen. */
void steady_completions_exit(struct steady_disk *disk);

/* The elevator's ->finish_request(). For any context. */
void steady_complete(struct request *rq);

/* The driver has given @rq back, or what it has not done of it. Needs the disk's lock. */
void steady_requeue(struct steady_disk *disk, struct request *rq, u64 now);

#endif
