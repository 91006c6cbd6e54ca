/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SCHED_STALL_H
#define STEADY_SCHED_STALL_H

#include <linux/list.h>
#include <linux/steady.h>

/**
 * struct steady_stall - a time for which a stream goes without what it was promised
 * @node: in the cycle's stalled list, while it lasts
 * @since_ns: when it began
 * @told_ns: when listeners were last told of it, or it was noticed
 * @mark: what steady_deadline_progress() said then
 * @cause: STEADY_MISS_UNKNOWN if it is the disk's doing, and so shows only later
 * @untold: the misses that it has had since @told_ns
 */
struct steady_stall {
	struct list_head node;
	u64 since_ns;
	u64 told_ns;
	u64 mark;
	enum steady_miss_cause cause;
	unsigned int untold;
};

struct steady_disk;
struct steady_stream;

/* All need the disk's lock. A miss is counted only if this cycle has none. */

/* A miss that is over at once, or whose end cannot be seen. */
void steady_miss(struct steady_stream *stream, enum steady_miss_cause cause, u64 late_ns);

/* A miss of a stream that has been waiting @since_ns, and still is. */
void steady_stall_note(struct steady_stream *stream, enum steady_miss_cause cause, u64 since_ns,
		       u64 now);

/* Ends the stream's stall, if it has one. */
void steady_stall_end(struct steady_stream *stream, u64 now);

/* Ends the stalls whose data has come. */
void steady_stalls_tick(struct steady_disk *disk, u64 now);

#endif
