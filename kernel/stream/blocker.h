/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STREAM_BLOCKER_H
#define STEADY_STREAM_BLOCKER_H

#include <linux/list.h>
#include <linux/steady.h>

/**
 * struct steady_blocker - what holds a stream's program up above the disk
 * @node: in the disk's blockers, while that may be best-effort IO
 * @cause: as of the last look, or STEADY_MISS_UNKNOWN for nothing
 * @since_ns: since when
 */
struct steady_blocker {
	struct list_head node;
	enum steady_miss_cause cause;
	u64 since_ns;
};

/**
 * struct steady_blockers - the same for a disk
 * @streams: those whose file's lock is waited for, or whose file system is being frozen
 * @next_look_ns: the streams are not looked at again before this
 */
struct steady_blockers {
	struct list_head streams;
	u64 next_look_ns;
};

struct request;
struct steady_disk;
struct task_struct;

/* Both need the disk's lock. */

/* Looks what holds the streams' programs up, hurries that, and counts misses. */
void steady_blockers_tick(struct steady_disk *disk, u64 now);

/* Whether a stream waits behind @rq, which @sender has made, and pays for hurrying it. */
bool steady_blocker_claim(struct steady_disk *disk, struct request *rq,
			  const struct task_struct *sender, u64 now);

#endif
