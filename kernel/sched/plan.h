/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SCHED_PLAN_H
#define STEADY_SCHED_PLAN_H

#include <linux/list.h>

/**
 * struct steady_plan - a stream's place in the current cycle
 * @node: in the cycle's waiting list until its turn begins, or in its resting list
 * @wait: the most cycles that begin until one has its next turn
 * @earned: the bytes that its next turn has gathered so far
 * @allowance: bytes that its turns may read; what a paused reader left is kept for a while
 * @sector: where its next IO is likely to be
 * @part: of the cycle, by the end of which its turn should come
 * @bytes: the size of its turn
 * @time_ns: the predicted time of that, with the seek to it
 * @peak_ns: the most that it should take
 * @due_ns: its deadline when the cycle began
 * @finish_by_ns: when the whole sweep must end, for its sake or a later stream's
 */
struct steady_plan {
	struct list_head node;
	unsigned int wait;
	u64 earned;
	u64 allowance;
	sector_t sector;
	u64 part;
	u64 bytes;
	u64 time_ns;
	u64 peak_ns;
	u64 due_ns;
	u64 finish_by_ns;
};

struct steady_cycle;
struct steady_disk;
struct steady_stream;

/* The size of a turn that comes a whole period after the last. Needs the disk's lock. */
u64 steady_plan_full_bytes(const struct steady_stream *stream);

/* Fills the waiting and resting lists of a cycle that begins. Needs both of the disk's locks. */
void steady_plan_sweep(struct steady_disk *disk, u64 now);

/* The streams' costs have changed under a sweep. Needs the disk's lock. */
void steady_plan_reprice(struct steady_cycle *cycle, u64 now);

/* Brings forward the turns that are coming near their deadlines. Needs the disk's lock. */
void steady_plan_review(struct steady_cycle *cycle, u64 now);

#endif
