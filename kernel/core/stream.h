/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_CORE_STREAM_H
#define STEADY_CORE_STREAM_H

#include <linux/kref.h>
#include <linux/sched.h>
#include <linux/wait.h>

#include "stream/blocker.h"
#include "vfs/buffer.h"
#include "sched/deadline.h"
#include "stream/worker.h"
#include "vfs/file_ref.h"
#include "stream/secondary.h"
#include "stream/token_bucket.h"
#include "model/disk_state.h"
#include "admit/owner.h"
#include "sched/plan.h"
#include "stream/read_position.h"
#include "sched/stall.h"
#include "sched/overuse.h"
#include "vfs/hook.h"
#include "admit/placement.h"
#include "admit/linger.h"
#include "stream/vbr.h"
#include "sched/turn.h"
#include "stream/readahead.h"
#include "stream/write_behind.h"

/**
 * struct steady_stream - a reservation on one disk
 * @ref: the lead's counts for all legs. Held by the descriptor and by each request; the
 *	last may go in an interrupt.
 * @id: its key among all streams
 * @lead: the first leg, which is itself unless it follows; see secondary.c
 * @next_leg: or NULL
 * @legs: how many the lead has, with itself
 * @tie: the lead's
 * @holds: its references to @file and to the feeder's old file
 * @disk: holds a reference
 * @account: its user's there; open until the stream is closed
 * @sb: the file system of all its files
 * @move_mutex: one move at a time
 * @events: pollers of the descriptor; the lead's
 * @buffer: the folios that it holds
 * @cgroup: its owner's, if that has memory of its own and the stream a buffer; or NULL
 * @member: its entry in the books; under steady_admission_mutex
 *
 * Written under steady_admission_mutex and the disk's lock, read under either:
 * @enrolled: it is admitted, or has been
 * @admitted: it is in the disk's books and lists
 * @revoked: why it no longer is
 * @node: in the disk's streams
 * @file_node: in the disk's files
 * @file: holds a reference until the stream is closed
 * @origin: of @file
 * @sieve: the runs of it that are read; the lead owns them
 * @tap: unless it reads ahead
 * @demand: a copy of @member's without the period; only its rates ever change
 * @cost: a copy of @member's
 *
 * Under the disk's lock:
 * @position: the program's offset in the file, or in its runs; see model/range_map.c
 * @reader: if it reads ahead, how we follow the program
 * @window: and how far we are
 * @track: and its schedule, if it has one
 * @meter: otherwise, what is within its rate
 * @writer: if it writes, what is not yet safe
 * @plan: its place in the cycle
 * @turn: its IO
 * @feeder: sends that
 * @deadline: and when it is due
 * @stall: what has happened since it was missed
 * @blocker: what its program waits behind
 * @tab: the disk time that it has used
 * @admitted_ns: when it was
 * @misses_seen: misses that the descriptor has reported
 * @readmissions_seen: likewise
 * @cycles: that began while it was admitted
 * @jumps: of its reader
 * @moves: to another file
 * @disk_bytes: transferred under the reservation
 * @disk_time_ns: which that took
 */
struct steady_stream {
	struct kref ref;
	u64 id;
	struct steady_stream *lead;
	struct steady_stream *next_leg;
	u32 legs;
	struct steady_tie tie;
	struct steady_hold holds[STEADY_HOLDS];
	struct steady_disk *disk;
	struct steady_account *account;
	struct super_block *sb;
	struct mutex move_mutex; /* see above */
	wait_queue_head_t events;
	struct steady_buffer buffer;
	struct steady_cgroup *cgroup;
	struct steady_member member;

	bool enrolled;
	bool admitted;
	enum steady_revocation revoked;
	struct list_head node;
	struct hlist_node file_node;
	struct file *file;
	struct steady_origin origin;
	struct steady_sieve sieve;
	struct steady_tap tap;
	struct steady_demand demand;
	struct steady_cost cost;

	u64 position;
	struct steady_reader reader;
	struct steady_window window;
	struct steady_track track;
	struct steady_meter meter;
	struct steady_writer writer;
	struct steady_plan plan;
	struct steady_turn turn;
	struct steady_feeder feeder;
	struct steady_deadline deadline;
	struct steady_stall stall;
	struct steady_blocker blocker;
	struct steady_tab tab;
	u64 admitted_ns;
	u64 misses_seen;
	u32 readmissions_seen;
	u64 cycles;
	u64 jumps;
	u32 moves;
	u64 disk_bytes;
	u64 disk_time_ns;
};

/*
 * A lead with a leg for each of @target's sites, not yet admitted or listed; or an error
 * pointer. That is -ENODEV if a disk does not use steady. A lead takes @target's runs over.
 */
struct steady_stream *steady_stream_create(const struct steady_target *target,
					   const struct steady_origin *origin,
					   const struct steady_reserve *call);

/* Makes @target the leg's file, with a new reference. Needs both locks, if admitted. */
void steady_stream_aim(struct steady_stream *stream, const struct steady_target *target);

/* Makes an admitted stream show up in the list. */
void steady_stream_publish(struct steady_stream *stream);

/* Undoes all of the above, and drops the creator's reference. */
void steady_stream_close(struct steady_stream *stream);

/* The listed stream with the lowest id above @id, with a new reference; or NULL. */
struct steady_stream *steady_stream_after(u64 id);

/* The time between its turns. Needs either of the disk's locks. */
u64 steady_stream_period_ns(const struct steady_stream *stream);

/* The memory that it holds. Needs the disk's lock. */
u64 steady_stream_buffer_bytes(const struct steady_stream *stream);

/* Whether the open @file has a stream, or @owner one of its inode. Needs steady_admission_mutex. */
bool steady_stream_exists(const struct file *file, const struct pid *owner);

/* Of one leg. */
void steady_stream_describe(struct steady_stream *stream, struct steady_stream_info *info);

void steady_stream_put(struct steady_stream *stream);

static inline void steady_stream_get(struct steady_stream *stream)
{
	kref_get(&stream->lead->ref);
}

static inline bool steady_stream_reads_ahead(const struct steady_stream *stream)
{
	return !stream->demand.writes && !stream->demand.direct;
}

static inline bool steady_stream_writes_behind(const struct steady_stream *stream)
{
	return stream->demand.writes && !stream->demand.direct;
}

/* Whether only its mean rate is reserved, and it reads the rest in slack. Needs the disk's lock. */
static inline bool steady_stream_is_statistical(const struct steady_stream *stream)
{
	return stream->demand.statistical ||
	       (stream->demand.scheduled && !stream->track.booking.booked);
}

/* Makes @stream the owner of a request that has none, or has it already. */
static inline void steady_rq_give(struct request *rq, struct steady_stream *stream)
{
	struct steady_rq *state = steady_rq(rq);

	if (!state->of_stream)
		steady_stream_get(stream);
	state->stream = stream;
	state->of_stream = true;
}

static inline void steady_rq_disown(struct request *rq)
{
	struct steady_rq *state = steady_rq(rq);

	if (!state->of_stream)
		return;
	steady_stream_put(state->stream);
	state->of_stream = false;
	state->task = NULL;
}

#endif
