/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SCHED_DISPATCH_H
#define STEADY_SCHED_DISPATCH_H

#include "core/disk.h"

void steady_dispatch_init(struct steady_dispatch *dispatch);

/*
 * Takes the disk's lock, for anything that may put a request into a lane or take one out. It first
 * counts the time that the lanes have spent as they are. Returns the time.
 */
u64 steady_sched_lock(struct steady_disk *disk) __acquires(&disk->lock);

/* The rest need that lock. */

/* Queue @rq, which is in no lane: in the journal one, or to go ahead of all lanes. */
void steady_dispatch_add_journal(struct steady_disk *disk, struct request *rq, u64 now);
void steady_dispatch_add_direct(struct steady_disk *disk, struct request *rq, bool at_head);

/* The disk gets its first stream, and best effort is owed nothing yet. */
void steady_dispatch_restart(struct steady_disk *disk);

/* The disk no longer has @done. Charges its lane with the time that it has used. */
void steady_dispatch_charge(struct steady_disk *disk, const struct steady_completion *done,
			    u64 time_ns, u64 now);

/* Takes out the next request for the disk. If NULL, the queue will be run again in time. */
struct request *steady_dispatch_next(struct steady_disk *disk, u64 now);

/* Whether a commit has so little time left that it needs the disk to itself. */
bool steady_commit_needs_disk(const struct steady_disk *disk, u64 now);

/* Set through debugfs, to test the watchdog: no lane is served. */
extern bool steady_wedged;

#endif
