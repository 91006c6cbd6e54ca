/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SCHED_DISPATCH_H
#define STEADY_SCHED_DISPATCH_H

#include "sched/checkpoint.h"
#include "core/request.h"

/**
 * struct steady_dispatch - the choice between lanes
 * @direct: requests that go ahead of all lanes: requeued, or on a bypassed disk
 * @first: the first lane, by arrival
 * @prompt: the prompt lane, by arrival
 * @checkpoints: metadata on its way to its place; it follows @prompt
 * @owed_ns: disk time that best effort is owed under its share; negative if ahead
 * @updated_ns: when @owed_ns and @served_ns were brought up to date
 * @served_ns: when each lane was last served or empty; the light one stands for both
 *	of best effort
 * @in_slice: best effort has the disk until it is owed nothing
 * @on_budget: the prompt lane was chosen with no time to spare
 * @expect_until_ns: until then, the disk waits for the prompt lane
 * @run_id: the stream of the last request dispatched, or 0
 * @run_ns: the predicted time of that stream's requests in a row
 */
struct steady_dispatch {
	struct list_head direct;
	struct list_head first;
	struct list_head prompt;
	struct steady_checkpoints checkpoints;
	s64 owed_ns;
	u64 updated_ns;
	u64 served_ns[STEADY_LANES];
	bool in_slice;
	bool on_budget;
	u64 expect_until_ns;
	u64 run_id;
	u64 run_ns;
};

struct steady_disk;

void steady_dispatch_init(struct steady_dispatch *dispatch);

/* To be called before a lane gains or loses a request. */
void steady_dispatch_update(struct steady_disk *disk, u64 now);

/* The disk no longer has @rq. Charges its lane with the time that it has used. */
void steady_dispatch_charge(struct steady_disk *disk, struct request *rq, u64 time_ns, u64 now);

/* Takes out the next request for the disk. If NULL, the queue will be run again in time. */
struct request *steady_dispatch_next(struct steady_disk *disk, u64 now);

#endif
