/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_CORE_STREAM_PARTS_H
#define STEADY_CORE_STREAM_PARTS_H

#include <linux/sched.h>
#include <linux/steady.h>
#include <linux/workqueue.h>

#include "core/request.h"

/* The parts of &struct steady_stream that every kind has. It names the file that owns each. */

/**
 * struct steady_owner - whom a stream is for, and what to tell of it
 * @pid: the process; holds a reference
 * @memcg: pays for the buffer; holds a reference
 * @uid: its effective user
 * @quota_uid: the user whose limits it counts against
 * @priority: as reserved
 * @named: it was named as the owner, and is not the caller
 * @comm: its name, or that of the calling thread
 * @kind: STEADY_STREAM_* bits
 * @fd: the file's number there, or -1
 * @inode: the file's number, as in stat()
 * @device: and that of its file system
 */
struct steady_owner {
	struct pid *pid;
	struct mem_cgroup *memcg;
	kuid_t uid;
	kuid_t quota_uid;
	int priority;
	bool named;
	char comm[TASK_COMM_LEN];
	u32 kind;
	int fd;
	u64 inode;
	dev_t device;
};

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

/**
 * struct steady_chunk - a piece of the file for the worker to read or write
 * @start: its first byte
 * @end: the byte after its last
 * @earlier_bytes: of a reader's requests from before this chunk, those that have not completed
 * @lane: for its requests; STEADY_LANE_NONE for no chunk
 */
struct steady_chunk {
	u64 start;
	u64 end;
	u64 earlier_bytes;
	enum steady_lane lane;
};

/**
 * struct steady_turn - the IO that a stream is doing or waiting to do
 * @node: in the cycle's serving or in_slack list
 * @lane: which of the two, or STEADY_LANE_NONE
 * @worker_started: it is near enough to the list's head for its worker to work
 * @waited_for: it has just started, or somebody waits for its IO; the sweep does not dawdle
 * @starting: it is filling its buffer after a start or a jump
 * @done: it has met its goals, but other disks may not have done their part
 * @first_bytes: still to be read or written at once
 * @sweep_bytes: in this turn
 * @slack_bytes: in slack; a chunk counts against all three
 * @chunk: what the worker is working on; written only by the worker
 * @queue: its requests that wait for @lane
 * @parked: those that wait for its next turn, and count for nothing below
 * @requests: all of its requests that are not finished
 * @request_bytes: their size
 * @in_flight: those of them that the disk has
 * @progress_ns: when its worker or the disk last got on
 * @planned_ns: the predicted time of this turn
 * @used_ns: its measured time so far
 * @used_bytes: and size
 * @limit_ns: the time after which its rest is put off into slack
 * @due_ns: the plan's
 * @finish_by_ns: the plan's
 */
struct steady_turn {
	struct list_head node;
	enum steady_lane lane;
	bool worker_started;
	bool waited_for;
	bool starting;
	bool done;
	u64 first_bytes;
	u64 sweep_bytes;
	u64 slack_bytes;
	struct steady_chunk chunk;
	struct list_head queue;
	struct list_head parked;
	unsigned int requests;
	u64 request_bytes;
	unsigned int in_flight;
	u64 progress_ns;
	u64 planned_ns;
	u64 used_ns;
	u64 used_bytes;
	u64 limit_ns;
	u64 due_ns;
	u64 finish_by_ns;
};

/**
 * struct steady_deadline - how often a stream has missed its deadline, and how nearly
 * @earliest_ns: nothing is due before this
 * @progress_ns: when its requests began, or one last finished
 * @missed: a miss has been counted in this cycle
 * @misses: in all
 * @turns: turns whose slack was noted
 * @slack_last_ns: of the last of them
 * @slack_least_ns: of any
 */
struct steady_deadline {
	u64 earliest_ns;
	u64 progress_ns;
	bool missed;
	u64 misses;
	u64 turns;
	s64 slack_last_ns;
	s64 slack_least_ns;
};

/**
 * struct steady_stall - a time for which a stream goes without what it was promised
 * @node: in the cycle's stalled list, while it lasts
 * @since_ns: when it began
 * @told_ns: when listeners were last told of it, or it was noticed
 * @mark: its progress at that time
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
 * struct steady_overuse - disk time that has been used, and is paid off as time passes
 * @paid_ns: when it will all have been
 */
struct steady_overuse {
	u64 paid_ns;
};

static inline bool steady_overuse_is_paid(const struct steady_overuse *overuse, u64 now)
{
	return overuse->paid_ns <= now;
}

/**
 * struct steady_usage - what a stream's program has read or written
 * @bytes: in all
 * @excess_bytes: those beyond its rate
 * @ahead: how far it was ahead of its rate at @updated_ns
 * @updated_ns: when it was last seen to move
 */
struct steady_usage {
	u64 bytes;
	u64 excess_bytes;
	u64 ahead;
	u64 updated_ns;
};

/**
 * struct steady_linger - what keeps a stream going without its descriptor
 * @is_tied: the stream is tied, and has been granted
 * @mapped: any mapping of the file keeps it too
 * @node: in the list of streams whose descriptor is closed
 * @work: closes it
 */
struct steady_linger {
	bool is_tied;
	bool mapped;
	struct list_head node;
	struct work_struct work;
};

#endif
