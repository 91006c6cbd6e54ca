/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SCHED_DISPATCH_H
#define STEADY_SCHED_DISPATCH_H

#include "core/disk.h"

void steady_dispatch_init(struct steady_dispatch *dispatch);

/* To be called before a lane gains or loses a request. */
void steady_dispatch_update(struct steady_disk *disk, u64 now);

/* Queue @rq, which is in no lane: in the prompt one, or to go ahead of all lanes. */
void steady_dispatch_add_prompt(struct steady_disk *disk, struct request *rq, u64 now);
void steady_dispatch_add_direct(struct steady_disk *disk, struct request *rq, bool at_head);

/* The disk gets its first stream, and best effort is owed nothing yet. */
void steady_dispatch_restart(struct steady_disk *disk);

/* The disk no longer has @rq. Charges its lane with the time that it has used. */
void steady_dispatch_charge(struct steady_disk *disk, struct request *rq, u64 time_ns, u64 now);

/* Takes out the next request for the disk. If NULL, the queue will be run again in time. */
struct request *steady_dispatch_next(struct steady_disk *disk, u64 now);

/* Whether a commit has so little time left that it needs the disk to itself. */
bool steady_commit_needs_disk(const struct steady_disk *disk, u64 now);

/* Set through debugfs, to test the watchdog: no lane is served. */
extern bool steady_wedged;

#endif
