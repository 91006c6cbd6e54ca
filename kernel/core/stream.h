/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_CORE_STREAM_H
#define STEADY_CORE_STREAM_H

#include <linux/kref.h>
#include <linux/wait.h>

#include "core/account.h"
#include "core/disk.h"
#include "core/stream_parts.h"

/**
 * struct steady_stream_ops - what differs between the kinds of stream; see stream/kinds.c
 * @requests_ahead: its worker stops when this many of its requests are unfinished; 0 for never
 * @at_once_lane: the lane of what it must have at once
 *
 * In process context, under steady_admission_mutex:
 * @attach_file: sets its open file up
 * @detach_file: undoes that
 * @release: it is being closed, and its worker has ended; not under the mutex
 *
 * In its worker:
 * @submit: turns its goals into requests
 * @retire: finishes with a file that it has left
 *
 * Under the disk's lock:
 * @new_file: it has its first file, or another
 * @activate: it has been admitted
 * @deactivate: it is about to lose its reservation
 * @start: it is new, has another file, or has a higher rate
 * @new_cost: it has just been given a cost in place of @old
 * @new_cycle: a cycle begins
 * @watch: a tick has passed while it is in the cycle's watched list
 * @complete: one of its requests has finished
 * @idle: it has met its goals, perhaps those with which it @started
 * @describe: fills in what only its kind has
 * @due_ns: when it misses, unless it gets what it waits for
 * @turn_due_ns: when its next turn should be over
 * @empty_ns: when its buffer runs out, even if that is the program's own doing
 * @progress: rises when it gets what it waits for, and is U64_MAX if it waits for nothing
 * @is_new: its first start is not yet over
 * @is_urgent: it is starting, and its buffer would not yet last until its turn
 * @is_late: data that its turn should have written by now is on its way
 * @buffer_bytes: how far beyond the program its buffer may reach
 * @lack_bytes: what its buffer lacks to follow its schedule for @time_ns
 *
 * Every kind has @submit, @due_ns, @turn_due_ns, @progress and @is_new. A kind that reads ahead
 * also has @is_urgent, @buffer_bytes and @lack_bytes. The rest may be NULL.
 */
struct steady_stream_ops {
	unsigned int requests_ahead;
	enum steady_lane at_once_lane;

	void (*attach_file)(struct steady_stream *stream);
	void (*detach_file)(struct steady_stream *stream);
	void (*release)(struct steady_stream *stream);

	void (*submit)(struct steady_stream *stream);
	void (*retire)(struct steady_stream *stream, struct file *file);

	void (*new_file)(struct steady_stream *stream, u64 now);
	void (*activate)(struct steady_stream *stream, u64 now);
	void (*deactivate)(struct steady_stream *stream, u64 now);
	void (*start)(struct steady_stream *stream, u64 now);
	void (*new_cost)(struct steady_stream *stream, const struct steady_cost *old, u64 now);
	void (*new_cycle)(struct steady_stream *stream, u64 now);
	void (*watch)(struct steady_stream *stream, u64 now);
	void (*complete)(struct steady_stream *stream, u64 now);
	void (*idle)(struct steady_stream *stream, bool started);
	void (*describe)(struct steady_stream *stream, struct steady_stream_info *info);
	u64 (*due_ns)(const struct steady_stream *stream);
	u64 (*turn_due_ns)(const struct steady_stream *stream);
	u64 (*empty_ns)(const struct steady_stream *stream);
	u64 (*progress)(const struct steady_stream *stream);
	bool (*is_new)(const struct steady_stream *stream, u64 now);
	bool (*is_urgent)(const struct steady_stream *stream);
	bool (*is_late)(const struct steady_stream *stream, u64 now);
	u64 (*buffer_bytes)(const struct steady_stream *stream);
	u64 (*lack_bytes)(const struct steady_stream *stream, u64 time_ns);
};

/* Calls an operation that returns nothing, if the stream's kind has it. */
#define steady_stream_op(stream, op, ...)				\
do {									\
	if ((stream)->ops->op)						\
		(stream)->ops->op(stream, ##__VA_ARGS__);		\
} while (0)

/**
 * struct steady_stream - a reservation on one disk
 * @ref: the primary's counts for all legs. Held by the descriptor and by each request; the
 *	last may go in any context.
 * @id: its key among all streams
 * @ops: of its kind
 * @primary: the first leg, which is itself unless it is a secondary; see stream/kinds.c
 * @next_leg: or NULL
 * @legs: how many the primary has, with itself
 * @is_published: it has been granted, and listeners have been told
 * @linger: the primary's; owned by linger.c
 * @disk: holds a reference
 * @account: its user's there; open until the stream is closed
 * @sb: the file system of all its files
 * @stack_flags: the STEADY_STACK_* bits of its present file
 * @move_mutex: one move at a time
 * @events: pollers of the descriptor; the primary's
 * @work: its worker
 * @cgroup: its owner's, if that has memory of its own and the stream a buffer; or NULL
 * @reservation: its entry in the admission state; under the disk's mutex
 * @viewing: the one that a primary follows and has claimed, until it is closed; or NULL
 * @file_refs: its references to @file and @old_file
 *
 * Written by admit/ under both of the disk's locks, read under either:
 * @was_admitted: it is admitted, or has been
 * @admitted: it is in the disk's admission state and lists
 * @revoked: why it no longer is
 * @node: in the disk's streams
 * @file_node: in the disk's files
 * @writer_node: in the disk's writers, if it writes
 * @file: holds a reference until the stream is closed
 * @mapping: of @file; only to be compared
 * @owner: of @file
 * @ranges: the runs of it that are read; the primary owns them
 * @demand: a copy of @reservation's without the period; only its rates ever change
 * @cost: a copy of @reservation's
 * @table_entry: a copy of @reservation's
 *
 * Under the disk's lock, and owned by the file that is named:
 * @plan: its place in the cycle; plan.c, with turn.c
 * @turn: its IO; turn.c
 * @deadline: its misses; deadline.c
 * @stall: what has happened since the last; deadline.c
 * @overuse: the disk time that it has used; overuse.c
 * @usage: what its program has taken; usage.c
 * @blocker: what its program waits behind; blocker.c
 * @watch_node: in the cycle's watched list; cycle.c
 * @watch_until_ns: for how long
 * @off_schedule_node: in the cycle's off-schedule streams, while it waits to be admitted
 *	again; vbr.c
 * @old_file: a file that it has left, until the worker has finished with that
 * @position: the program's offset in the file, or in its runs; see model/range_map.c
 * @admitted_ns: when it was admitted
 * @misses_seen: misses that the descriptor has reported
 * @readmissions_seen: readmissions that the descriptor has reported
 * @cycles: that began while it was admitted
 * @jumps: of its reader
 * @moves: to another file
 * @disk_bytes: transferred under the reservation
 * @disk_time_ns: which that took
 *
 * The state of its kind, which the scheduler cannot see. A stream has either the first three,
 * if its primary reads ahead, or the last three. The others are NULL.
 * @reader: how we follow the program; read_position.c
 * @window: how far we have read ahead; readahead.c
 * @vbr: its schedule, if it has one; vbr.c
 * @bucket: what is within its rate; token_bucket.c
 * @writer: what is not yet safe; write_behind.c
 * @hook: what leads to it from the program's calls; call.c
 */
struct steady_stream {
	struct kref ref;
	u64 id;
	const struct steady_stream_ops *ops;
	struct steady_stream *primary;
	struct steady_stream *next_leg;
	u32 legs;
	bool is_published;
	struct steady_linger linger;
	struct steady_disk *disk;
	struct steady_account *account;
	struct super_block *sb;
	u32 stack_flags;
	struct mutex move_mutex; /* see above */
	wait_queue_head_t events;
	struct work_struct work;
	struct steady_cgroup *cgroup;
	struct steady_reservation reservation;
	struct steady_viewing *viewing;
	struct steady_file_refs *file_refs;

	bool was_admitted;
	bool admitted;
	enum steady_revocation revoked;
	struct list_head node;
	struct hlist_node file_node;
	struct list_head writer_node;
	struct file *file;
	const struct address_space *mapping;
	struct steady_owner owner;
	struct steady_range_map ranges;
	struct steady_demand demand;
	struct steady_cost cost;
	struct steady_table_entry table_entry;

	struct steady_plan plan;
	struct steady_turn turn;
	struct steady_deadline deadline;
	struct steady_stall stall;
	struct steady_overuse overuse;
	struct steady_usage usage;
	struct steady_blocker blocker;
	struct list_head watch_node;
	u64 watch_until_ns;
	struct list_head off_schedule_node;
	struct file *old_file;
	u64 position;
	u64 admitted_ns;
	u64 misses_seen;
	u32 readmissions_seen;
	u64 cycles;
	u64 jumps;
	u32 moves;
	u64 disk_bytes;
	u64 disk_time_ns;

	struct steady_reader *reader;
	struct steady_window *window;
	struct steady_vbr *vbr;
	struct steady_token_bucket *bucket;
	struct steady_writer *writer;
	struct steady_stream_hook *hook;
};

/* Visits @stream and the legs after it: all of them, if it is a primary. */
#define steady_for_each_leg(leg, stream) for (leg = (stream); leg; leg = leg->next_leg)

/* The leg of @primary on @disk, or NULL. Needs no lock. */
struct steady_stream *steady_leg_on(struct steady_stream *primary, const struct steady_disk *disk);

/* The bytes that the secondaries of @primary have yet to transfer. Needs no lock. */
u64 steady_legs_pending(const struct steady_stream *primary);

/* Takes the mutexes of all the stream's disks. Needs steady_admission_mutex. */
void steady_admission_lock_legs(struct steady_stream *stream);

void steady_stream_put(struct steady_stream *stream);

static inline void steady_stream_get(struct steady_stream *stream)
{
	kref_get(&stream->primary->ref);
}

static inline bool steady_stream_reads_ahead(const struct steady_stream *stream)
{
	return !stream->demand.writes && !stream->demand.direct;
}

static inline bool steady_stream_writes_behind(const struct steady_stream *stream)
{
	return stream->demand.writes && !stream->demand.direct;
}

static inline bool steady_stream_is_viewed(const struct steady_stream *stream)
{
	return stream->owner.kind & STEADY_STREAM_VIEWING;
}

/* Whether only its mean rate is reserved, and it reads the rest in slack. Needs the disk's lock. */
static inline bool steady_stream_is_statistical(const struct steady_stream *stream)
{
	return stream->demand.statistical ||
	       (stream->demand.scheduled && !stream->table_entry.in_table);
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

/* Whether the stream's turns follow a schedule. Needs the disk's lock. */
static inline bool steady_stream_is_on_schedule(const struct steady_stream *stream)
{
	return stream->table_entry.in_table && list_empty(&stream->off_schedule_node);
}

/* The time between its turns. Needs either of the disk's locks. */
static inline u64 steady_stream_period_ns(const struct steady_stream *stream)
{
	return stream->disk->params.cycle_ns << stream->cost.shift;
}

/* A turn is 1/64 more than the rate needs, so that a low buffer fills again. */
#define STEADY_GAIN_SHIFT	6

/* The size of a turn that comes a whole period after the last. Needs the disk's lock. */
static inline u64 steady_stream_turn_bytes(const struct steady_stream *stream)
{
	return stream->cost.io_bytes + (stream->cost.io_bytes >> STEADY_GAIN_SHIFT);
}

/* Has the worker do what the turn calls for, or drop the buffer of a revoked stream. */
static inline void steady_worker_wake(struct steady_stream *stream)
{
	queue_work(stream->account->workers, &stream->work);
}

#endif
