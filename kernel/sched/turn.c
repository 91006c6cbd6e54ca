// SPDX-License-Identifier: GPL-2.0
/*
 * A stream's IO: in which lane it waits, how much it may be, and when it is done.
 *
 * A stream is in the sweep during its turn. At other times it is in the extra
 * lane if it has anything to do, or else in none. Its goals tell the feeder how
 * much to do, and it leaves a lane when they are met and its requests finished.
 */
#include "core/disk.h"
#include "core/stream.h"
#include "core/stream_parts.h"
#include "core/trace.h"
#include "sched/best_effort.h"
#include "sched/deadline.h"
#include "sched/overuse.h"
#include "sched/pace.h"
#include "sched/turn.h"

/* In the extra lane, a stream lets the others by after this long. */
#define EXTRA_RUN_NS		(100 * NSEC_PER_MSEC)

/* A saved turn is used only while the sweep could spare this many. */
#define SWEEP_SPARE_TURNS	8

void steady_turn_init(struct steady_stream *stream)
{
	INIT_LIST_HEAD(&stream->plan.node);
	INIT_LIST_HEAD(&stream->turn.node);
	INIT_LIST_HEAD(&stream->turn.queue);
	INIT_LIST_HEAD(&stream->turn.parked);
}

static u64 steady_turn_wish(const struct steady_turn *turn)
{
	if (turn->first_bytes || !turn->called)
		return turn->first_bytes;
	return turn->lane == STEADY_LANE_SWEEP ? turn->sweep_bytes : turn->extra_bytes;
}

u64 steady_turn_goal(const struct steady_stream *stream, enum steady_lane *lane)
{
	unsigned int most = stream->ops->requests_ahead;
	const struct steady_turn *turn = &stream->turn;
	u64 bytes = steady_turn_wish(turn);

	if (turn->first_bytes)
		*lane = stream->ops->first_lane;
	else if (bytes && (!most || turn->requests < most))
		*lane = turn->lane;
	else
		*lane = STEADY_LANE_NONE;
	return *lane ? bytes : 0;
}

void steady_turn_begin_chunk(struct steady_stream *stream, struct steady_chunk chunk)
{
	stream->turn.chunk = chunk;
}

void steady_turn_count_chunk(struct steady_stream *stream)
{
	struct steady_turn *turn = &stream->turn;
	u64 bytes = turn->chunk.end - turn->chunk.start;

	turn->first_bytes = steady_excess(turn->first_bytes, bytes);
	turn->sweep_bytes = steady_excess(turn->sweep_bytes, bytes);
	turn->extra_bytes = steady_excess(turn->extra_bytes, bytes);
	if (turn->chunk.lane == STEADY_LANE_SWEEP)
		stream->plan.allowance = steady_excess(stream->plan.allowance, bytes);
}

void steady_turn_end_chunk(struct steady_stream *stream, u64 now)
{
	stream->turn.chunk.lane = STEADY_LANE_NONE;
	stream->turn.progress_ns = now;
}

void steady_turn_set_first(struct steady_stream *stream, u64 bytes)
{
	stream->turn.first_bytes = bytes;
}

void steady_turn_set_extra(struct steady_stream *stream, u64 bytes)
{
	stream->turn.extra_bytes = bytes;
}

void steady_turn_drop_goals(struct steady_turn *turn)
{
	turn->first_bytes = 0;
	turn->sweep_bytes = 0;
	turn->extra_bytes = 0;
}

bool steady_turn_is_feeding(const struct steady_stream *stream)
{
	return stream->turn.chunk.lane || steady_turn_wish(&stream->turn);
}

static void steady_turn_leave_lane(struct steady_stream *stream)
{
	struct steady_turn *turn = &stream->turn;

	stream->disk->cycle.left_ns -= steady_excess(turn->planned_ns, turn->used_ns);
	turn->planned_ns = 0;
	turn->used_ns = 0;
	turn->used_bytes = 0;
	turn->limit_ns = 0;
	turn->sweep_bytes = 0;
	turn->called = false;
	turn->lane = STEADY_LANE_NONE;
	list_del_init(&turn->node);
}

static void steady_turn_end(struct steady_stream *stream, u64 now)
{
	struct steady_turn *turn = &stream->turn;

	if (turn->lane == STEADY_LANE_SWEEP && turn->used_ns) {
		if (!stream->demand.writes)
			steady_deadline_note_slack(stream, turn->due_ns, now);
		trace_steady_turn(stream->disk->devt, stream->id, stream->position,
				  turn->used_bytes, turn->planned_ns, turn->used_ns,
				  turn->due_ns - now);
	}
	steady_turn_leave_lane(stream);
}

static bool steady_turn_yields(const struct steady_stream *stream)
{
	return steady_stream_is_statistical(stream) && !stream->turn.starting;
}

/*
 * Whether @stream goes before @other in the extra lane. Urgent starts come first, and
 * statistical streams last. Direct streams do most of their IO there, so among themselves
 * they keep the order of a sweep. They also have a turn to fall back on, and so let starts by.
 */
static bool steady_turn_overtakes(const struct steady_stream *stream,
				  const struct steady_stream *other)
{
	sector_t head = stream->disk->flight.head;

	if (steady_turn_yields(other))
		return !steady_turn_yields(stream);
	if (steady_turn_is_urgent(other))
		return false;
	if (other->turn.starting)
		return steady_turn_is_urgent(stream);
	if (!other->demand.direct)
		return false;
	if (stream->turn.starting || steady_turn_is_urgent(stream))
		return true;
	return stream->demand.direct && !other->turn.in_flight &&
	       other->plan.sector - head > stream->plan.sector - head;
}

static void steady_turn_join_extras(struct steady_stream *stream)
{
	struct list_head *extras = &stream->disk->cycle.extras, *place = extras;
	struct steady_stream *other;

	list_del(&stream->turn.node);
	list_for_each_entry_reverse(other, extras, turn.node) {
		if (!steady_turn_overtakes(stream, other))
			break;
		place = &other->turn.node;
	}
	list_add_tail(&stream->turn.node, place);
	stream->turn.lane = STEADY_LANE_EXTRA;
}

/* The stream has met its goals. */
static void steady_turn_rest(struct steady_stream *stream)
{
	bool started = stream->turn.starting;

	stream->turn.pressed = false;
	stream->turn.starting = false;
	steady_stream_op(stream, idle, started);
}

void steady_turn_settle(struct steady_stream *stream, u64 now)
{
	struct steady_turn *turn = &stream->turn;
	enum steady_lane lane;

	if (turn->called && !turn->requests && !steady_turn_is_feeding(stream)) {
		steady_turn_end(stream, now);
		turn->done = !turn->extra_bytes;
	}

	if (turn->done && !turn->lane && !turn->extra_bytes &&
	    !(stream->turn.starting && steady_legs_pending(stream))) {
		turn->done = false;
		steady_turn_rest(stream);
	}

	if (!turn->lane && (turn->extra_bytes || !list_empty(&turn->queue)))
		steady_turn_join_extras(stream);

	if (!turn->chunk.lane && steady_turn_goal(stream, &lane))
		steady_feeder_wake(stream);
}

void steady_turn_start(struct steady_stream *stream, u64 bytes, u64 now)
{
	struct steady_turn *turn = &stream->turn;

	turn->extra_bytes = bytes;
	turn->pressed = true;
	turn->starting = true;
	turn->progress_ns = now;
	steady_turn_settle(stream, now);
}

void steady_turn_press(struct steady_stream *stream, u64 now)
{
	stream->turn.pressed = true;
	steady_turn_unpark(stream, now);
}

void steady_turn_promote(struct steady_stream *stream, u64 now)
{
	struct request *rq;

	steady_turn_press(stream, now);

	/* A direct write has not returned yet, so the bound on loss does not run for it. */
	if (stream->demand.direct)
		return;

	list_for_each_entry(rq, &stream->turn.queue, queuelist)
		steady_rq(rq)->lane = STEADY_LANE_PROMPT;
	list_splice_tail_init(&stream->turn.queue, &stream->disk->dispatch.prompt);
}

void steady_turn_hurry(struct steady_stream *stream, u64 now)
{
	stream->turn.first_bytes = steady_stream_turn_bytes(stream);
	steady_turn_promote(stream, now);
	steady_feeder_wake(stream);
}

void steady_turn_stop(struct steady_stream *stream, u64 now)
{
	struct steady_disk *disk = stream->disk;
	struct request *rq, *next;

	lockdep_assert_held(&disk->lock);

	steady_turn_unpark(stream, now);
	if (!list_empty(&stream->plan.node))
		disk->cycle.left_ns -= stream->plan.time_ns;
	list_del_init(&stream->plan.node);
	steady_turn_leave_lane(stream);

	if (stream->turn.requests) {
		list_for_each_entry_safe(rq, next, &disk->dispatch.first, queuelist) {
			if (steady_rq(rq)->stream == stream)
				list_move_tail(&rq->queuelist, &stream->turn.queue);
		}
	}

	list_for_each_entry_safe(rq, next, &stream->turn.queue, queuelist) {
		list_del_init(&rq->queuelist);
		steady_rq(rq)->lane = STEADY_LANE_LIGHT;
		steady_best_effort_add(disk, rq);
	}
}

void steady_turn_call(struct steady_stream *stream, u64 now)
{
	stream->turn.called = true;
	stream->turn.progress_ns = now;
	steady_feeder_wake(stream);
}

void steady_turn_begin(struct steady_stream *stream, u64 now)
{
	struct steady_disk *disk = stream->disk;
	struct steady_plan *plan = &stream->plan;
	struct steady_turn *turn = &stream->turn;
	u64 limit = plan->peak_ns + plan->peak_ns / 4 + 2 * disk->estimate.random_ns;
	unsigned int turns = 1;

	if (steady_turn_yields(stream)) {
		turn->extra_bytes = stream->ops->buffer_bytes(stream);

		/* The disk is overloaded. It loses its turn, and reads when there is slack. */
		if (steady_cycle_spare_ns(disk, STEADY_LAG_FIRST, now) < 0) {
			disk->cycle.left_ns -= plan->time_ns;
			list_del_init(&plan->node);
			steady_turn_settle(stream, now);
			return;
		}
	}

	/* A program that paused and then hurried gets its saved turn. */
	if (plan->allowance > plan->bytes &&
	    steady_cycle_spare_ns(disk, STEADY_LAG_NONE, now) >
		    (s64)(SWEEP_SPARE_TURNS * plan->time_ns))
		turns = 2;

	/* A turn that is left over from the last cycle goes on, and takes this one in. */
	if (turn->lane != STEADY_LANE_SWEEP) {
		steady_turn_leave_lane(stream);
		turn->due_ns = plan->due_ns;
		turn->lane = STEADY_LANE_SWEEP;
		list_add_tail(&turn->node, &disk->cycle.serving);
		turn->called = true;
		turn->progress_ns = now;
	}

	list_del_init(&plan->node);
	turn->sweep_bytes = min(plan->allowance, turn->sweep_bytes + turns * plan->bytes);
	turn->limit_ns += turns * limit;
	turn->planned_ns = max(turn->planned_ns, turn->used_ns) + plan->time_ns;
	turn->finish_by_ns = plan->finish_by_ns;
	steady_turn_unpark(stream, now);
	steady_feeder_wake(stream);
}

void steady_turn_add(struct steady_stream *stream, struct request *rq, enum steady_lane lane,
		     u64 now)
{
	struct steady_rq *state = steady_rq(rq);
	struct steady_turn *turn = &stream->turn;
	struct steady_disk *disk = stream->disk;
	struct list_head *queue = &turn->queue;

	lockdep_assert_held(&disk->lock);

	if (lane == STEADY_LANE_FIRST)
		queue = &disk->dispatch.first;
	else if (lane == STEADY_LANE_PROMPT)
		queue = &disk->dispatch.prompt;

	steady_rq_give(rq, stream);
	state->sequential = false;
	state->bytes = blk_rq_bytes(rq);
	state->lane = lane;
	list_add_tail(&rq->queuelist, queue);

	turn->pressed |= stream->demand.direct;
	if (!turn->requests++)
		steady_deadline_note_progress(stream, now);
	turn->request_bytes += state->bytes;
	turn->progress_ns = now;
	steady_turn_settle(stream, now);
}

void steady_turn_park(struct steady_stream *stream, struct request *rq)
{
	list_add_tail(&rq->queuelist, &stream->turn.parked);
	stream->disk->parked++;
}

void steady_turn_unpark(struct steady_stream *stream, u64 now)
{
	struct request *rq, *next;

	if (list_empty(&stream->turn.parked))
		return;

	list_for_each_entry_safe(rq, next, &stream->turn.parked, queuelist) {
		list_del_init(&rq->queuelist);
		stream->disk->parked--;
		steady_turn_add(stream, rq, STEADY_LANE_EXTRA, now);
	}
	steady_disk_run(stream->disk);
}

struct request *steady_turn_take(struct steady_stream *stream)
{
	struct steady_turn *turn = &stream->turn;
	struct request *rq = steady_turn_next(stream);

	if (rq) {
		list_del_init(&rq->queuelist);
		steady_rq(rq)->lane = turn->lane;
	} else if (!turn->in_flight) {
		steady_disk_run_at(stream->disk, turn->progress_ns + STEADY_FEEDER_PATIENCE_NS);
	}
	return rq;
}

static void steady_turn_charge_extra(struct steady_stream *stream, u64 time_ns)
{
	struct steady_turn *turn = &stream->turn;

	turn->used_ns += time_ns;
	if (turn->used_ns > EXTRA_RUN_NS ||
	    (!list_is_last(&turn->node, &stream->disk->cycle.extras) &&
	     stream->turn.starting &&
	     steady_turn_overtakes(list_next_entry(stream, turn.node), stream))) {
		turn->used_ns = 0;
		turn->called = false;
		steady_turn_join_extras(stream);
	}
}

static void steady_turn_charge(struct steady_stream *stream, u64 bytes, u64 time_ns, u64 now)
{
	struct steady_turn *turn = &stream->turn;
	struct steady_disk *disk = stream->disk;

	disk->cycle.left_ns -= min(time_ns, steady_excess(turn->planned_ns, turn->used_ns));
	turn->used_ns += time_ns;
	turn->used_bytes += bytes;

	/*
	 * The file costs more than it was admitted for, or the program has sent
	 * a burst for which there is no time. That must not fall on others.
	 */
	if (turn->used_ns > turn->limit_ns ||
	    (turn->used_bytes > stream->plan.bytes * 3 / 2 &&
	     steady_cycle_spare_ns(disk, STEADY_LAG_NONE, now) < 0)) {
		turn->extra_bytes = max(turn->extra_bytes, turn->sweep_bytes);
		steady_turn_end(stream, now);
	}
}

void steady_turn_count_done(struct steady_stream *stream, u64 bytes)
{
	stream->turn.request_bytes -= bytes;
	stream->disk_bytes += bytes;
}

void steady_turn_finish(struct steady_stream *stream, const struct steady_completion *done, u64 time_ns, u64 now)
{
	const struct steady_rq *state = &done->state;
	struct steady_turn *turn = &stream->turn;

	lockdep_assert_held(&stream->disk->lock);

	if (turn->lane && stream->admitted)
		steady_deadline_check(stream, now);
	steady_deadline_note_progress(stream, now);
	turn->requests--;
	turn->progress_ns = now;
	steady_turn_count_done(stream, state->bytes);
	stream->disk_time_ns += time_ns;
	if (!stream->admitted)
		return;

	steady_tab_charge(stream, time_ns, now);
	steady_stream_op(stream, complete, now);

	/* A follower looks without the lead's lock, for an estimate. */
	if (state->lane != STEADY_LANE_SWEEP && data_race(stream->lead->turn.starting))
		stream->disk->cycle.starts_ns += time_ns;

	if (state->lane == STEADY_LANE_SWEEP && turn->lane == STEADY_LANE_SWEEP)
		steady_turn_charge(stream, state->bytes, time_ns, now);
	else if (state->lane == STEADY_LANE_EXTRA && turn->lane == STEADY_LANE_EXTRA)
		steady_turn_charge_extra(stream, time_ns);
	steady_turn_settle(stream, now);
}
