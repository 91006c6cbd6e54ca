// SPDX-License-Identifier: GPL-2.0
/*
 * What holds a stream's program up above the disk, while its turns come on time.
 *
 *   its file's lock   A recorder waits behind whoever holds it across IO, such as a direct
 *                     reader on XFS. That IO leaves best effort for the journal lane.
 *                     lockless.c keeps most other readers off the lock.
 *   a freeze          Writers are stopped until all dirty data is written, so that goes
 *                     the same way. Nothing can be done about the time until the thaw.
 *   a stacked device  It keeps IO back while it is suspended.
 *
 * Whatever the cause, a wait that goes on for long is a miss.
 */
#include "sched/api.h"
#include "stream/api.h"
#include "stream/read.h"
#include "stream/write.h"

/* With many streams, looking at them takes a bounded part of the time. */
#define LOOK_PER_STREAM_NS	(100 * NSEC_PER_USEC)

/* Players and recorders keep about this much of their own. */
#define PATIENCE_NS		NSEC_PER_SEC

/* A freeze is seen a little late, and the writes that pile up take time after the thaw. */
#define FROZEN_PATIENCE_NS	(PATIENCE_NS / 2)

static bool steady_is_frozen(const struct steady_stream *stream)
{
	return stream->demand.writes && steady_file_is_frozen(stream->file);
}

static bool steady_lock_is_wanted(const struct steady_stream *stream)
{
	return stream->bucket && steady_file_lock_is_wanted(stream->file);
}

static bool steady_blocks(struct steady_stream *stream, struct request *rq,
			  const struct task_struct *sender, u64 now)
{
	struct steady_disk *disk = stream->disk;

	if (steady_is_frozen(stream))
		return req_op(rq) == REQ_OP_WRITE;

	if (steady_overuse_is_spent(stream) ||
	    (steady_rq_range(rq).mapping != stream->mapping &&
	     !(sender && steady_file_is_locked_by(stream->file, sender))))
		return false;

	steady_overuse_charge(stream, steady_estimate_ns(&disk->estimate, rq, disk->inflight.head),
			      now);
	return true;
}

bool steady_blocker_claim(struct steady_disk *disk, struct request *rq,
			  const struct task_struct *sender, u64 now)
{
	struct steady_stream *stream;

	list_for_each_entry(stream, &disk->blockers.streams, blocker.node) {
		if (steady_blocks(stream, rq, sender, now))
			return true;
	}
	return false;
}

static void steady_blockers_claim_from(struct steady_disk *disk, struct list_head *list, u64 now)
{
	struct request *rq, *next;

	list_for_each_entry_safe(rq, next, list, queuelist) {
		const struct steady_rq *state = steady_rq(rq);

		if (state->of_stream ||
		    !steady_blocker_claim(disk, rq, state->task ? state->task->thread : NULL, now))
			continue;

		steady_best_effort_remove(disk, rq);
		steady_task_release(steady_rq(rq), now);
		steady_dispatch_add_journal(disk, rq, now);
	}
}

/* A write beyond the rate may be throttled, and one that syncs waits for the disk. */
static bool steady_is_in_write(const struct steady_stream *stream)
{
	return steady_stream_writes_behind(stream) && stream->bucket->in_calls &&
	       stream->bucket->tokens > 0 && !steady_file_is_sync(stream->file);
}

/* Whether the reader has come to data whose read was sent, and has not reached the elevator. */
static bool steady_awaits_stack(struct steady_stream *stream, u64 now)
{
	u64 offset = (u64)READ_ONCE(stream->window->buffer.unchecked) << PAGE_SHIFT;
	u64 position = steady_range_map_position(&stream->ranges, offset), end;

	if (position >= steady_window_ready(stream) || stream->turn.requests ||
	    steady_legs_pending(stream))
		return false;
	end = steady_pending_read_end(stream->file, offset);
	if (!end)
		return false;
	steady_window_follow(stream, now);
	return steady_range_map_position(&stream->ranges, end) > stream->position &&
	       position < stream->position + steady_window_first_bytes(stream);
}

static enum steady_miss_cause steady_blocker_find(struct steady_stream *stream, u64 now)
{
	if (stream->demand.is_secondary)
		return STEADY_MISS_UNKNOWN;
	if (steady_is_frozen(stream))
		return STEADY_MISS_FROZEN;
	if (steady_is_in_write(stream))
		return STEADY_MISS_BLOCKED;
	if (steady_stream_reads_ahead(stream) && steady_awaits_stack(stream, now))
		return STEADY_MISS_STACK;
	return STEADY_MISS_UNKNOWN;
}

static void steady_blocker_look(struct steady_stream *stream, u64 now)
{
	enum steady_miss_cause cause = steady_blocker_find(stream, now);
	struct steady_blocker *blocker = &stream->blocker;

	list_del_init(&blocker->node);
	if (steady_is_frozen(stream) || steady_lock_is_wanted(stream))
		list_add_tail(&blocker->node, &stream->disk->blockers.streams);

	/* A recorder that goes from one slow call straight into the next is no better off. */
	if (cause != blocker->cause)
		blocker->since_ns = cause == STEADY_MISS_BLOCKED ? stream->bucket->updated_ns : now;
	blocker->cause = cause;

	if (cause && now - blocker->since_ns >
			     (cause == STEADY_MISS_FROZEN ? FROZEN_PATIENCE_NS : PATIENCE_NS))
		steady_stall_note(stream, cause, blocker->since_ns, now);
	else if (stream->stall.cause)
		steady_stall_end(stream, now);
}

void steady_blockers_tick(struct steady_disk *disk, u64 now)
{
	struct steady_best_effort *be = &disk->best_effort;
	struct steady_blockers *blockers = &disk->blockers;
	struct steady_stream *stream;

	if (now < blockers->next_look_ns)
		return;

	blockers->next_look_ns = now;
	list_for_each_entry(stream, &disk->streams, node) {
		steady_blocker_look(stream, now);
		blockers->next_look_ns += LOOK_PER_STREAM_NS;
	}
	if (list_empty(&blockers->streams))
		return;

	steady_blockers_claim_from(disk, &be->light, now);
	steady_blockers_claim_from(disk, &be->fifo[READ], now);
	steady_blockers_claim_from(disk, &be->fifo[WRITE], now);
}
