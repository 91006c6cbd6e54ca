// SPDX-License-Identifier: GPL-2.0
/*
 * A stream's IO: in which lane it waits, how much it may be, and when it is done.
 *
 * A stream is in the sweep during its turn. At other times it is in the slack
 * lane if it has anything to do, or else in none. Its goals tell the worker how
 * much to do, and it leaves a lane when they are met and its requests finished.
 */
#include "core/trace.h"
#include "sched/api.h"

/* In the slack lane, a stream lets the others by after this long. */
#define SLACK_RUN_NS		(100 * NSEC_PER_MSEC)

/* A saved turn is used only while the sweep could spare this many. */
#define SWEEP_SPARE_TURNS	8

void steady_turn_init(struct steady_stream *stream)
{
	INIT_LIST_HEAD(&stream->plan.node);
	INIT_LIST_HEAD(&stream->turn.node);
	INIT_LIST_HEAD(&stream->turn.queue);
	INIT_LIST_HEAD(&stream->turn.parked);
}

static u64 steady_turn_wanted_bytes(const struct steady_turn *turn)
{
	if (turn->first_bytes || !turn->worker_started)
		return turn->first_bytes;
	return turn->lane == STEADY_LANE_SWEEP ? turn->sweep_bytes : turn->slack_bytes;
}

u64 steady_turn_goal(const struct steady_stream *stream, enum steady_lane *lane)
{
	unsigned int most = stream->ops->requests_ahead;
	const struct steady_turn *turn = &stream->turn;
	u64 bytes = steady_turn_wanted_bytes(turn);

	if (turn->first_bytes)
		*lane = stream->ops->at_once_lane;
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
	turn->slack_bytes = steady_excess(turn->slack_bytes, bytes);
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

void steady_turn_set_slack(struct steady_stream *stream, u64 bytes)
{
	stream->turn.slack_bytes = bytes;
}

void steady_turn_drop_goals(struct steady_turn *turn)
{
	turn->first_bytes = 0;
	turn->sweep_bytes = 0;
	turn->slack_bytes = 0;
}

bool steady_turn_is_submitting(const struct steady_stream *stream)
{
	return stream->turn.chunk.lane || steady_turn_wanted_bytes(&stream->turn);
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
	turn->worker_started = false;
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
 * Whether @stream goes before @other in the slack lane. Urgent starts come first, and
 * statistical streams last. Direct streams do most of their IO there, so among themselves
 * they keep the order of a sweep. They also have a turn to fall back on, and so let starts by.
 */
static bool steady_turn_overtakes(const struct steady_stream *stream,
				  const struct steady_stream *other)
{
	sector_t head = stream->disk->inflight.head;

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

static void steady_turn_join_slack(struct steady_stream *stream)
{
	struct list_head *in_slack = &stream->disk->cycle.in_slack, *place = in_slack;
	struct steady_stream *other;

	list_del(&stream->turn.node);
	list_for_each_entry_reverse(other, in_slack, turn.node) {
		if (!steady_turn_overtakes(stream, other))
			break;
		place = &other->turn.node;
	}
	list_add_tail(&stream->turn.node, place);
	stream->turn.lane = STEADY_LANE_SLACK;
}

/* The stream has met its goals. */
static void steady_turn_idle(struct steady_stream *stream)
{
	bool started = stream->turn.starting;

	stream->turn.waited_for = false;
	stream->turn.starting = false;
	steady_stream_op(stream, idle, started);
}

void steady_turn_update(struct steady_stream *stream, u64 now)
{
	struct steady_turn *turn = &stream->turn;
	enum steady_lane lane;

	if (turn->worker_started && !turn->requests && !steady_turn_is_submitting(stream)) {
		steady_turn_end(stream, now);
		turn->done = !turn->slack_bytes;
	}

	if (turn->done && !turn->lane && !turn->slack_bytes &&
	    !(stream->turn.starting && steady_legs_pending(stream))) {
		turn->done = false;
		steady_turn_idle(stream);
	}

	if (!turn->lane && (turn->slack_bytes || !list_empty(&turn->queue)))
		steady_turn_join_slack(stream);

	if (!turn->chunk.lane && steady_turn_goal(stream, &lane))
		steady_worker_wake(stream);
}

void steady_turn_start(struct steady_stream *stream, u64 bytes, u64 now)
{
	struct steady_turn *turn = &stream->turn;

	turn->slack_bytes = bytes;
	turn->waited_for = true;
	turn->starting = true;
	turn->progress_ns = now;
	steady_turn_update(stream, now);
}

void steady_turn_mark_waited(struct steady_stream *stream, u64 now)
{
	stream->turn.waited_for = true;
	steady_turn_unpark(stream, now);
}

void steady_turn_to_journal_lane(struct steady_stream *stream, u64 now)
{
	struct request *rq;

	steady_turn_mark_waited(stream, now);

	/* A direct write has not returned yet, so the bound on loss does not run for it. */
	if (stream->demand.direct)
		return;

	list_for_each_entry(rq, &stream->turn.queue, queuelist)
		steady_rq(rq)->lane = STEADY_LANE_JOURNAL;
	list_splice_tail_init(&stream->turn.queue, &stream->disk->dispatch.journal);
}

void steady_turn_flush_now(struct steady_stream *stream, u64 now)
{
	stream->turn.first_bytes = steady_stream_turn_bytes(stream);
	steady_turn_to_journal_lane(stream, now);
	steady_worker_wake(stream);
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
		list_for_each_entry_safe(rq, next, &disk->dispatch.startup, queuelist) {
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

void steady_turn_start_worker(struct steady_stream *stream, u64 now)
{
	stream->turn.worker_started = true;
	stream->turn.progress_ns = now;
	steady_worker_wake(stream);
}

void steady_turn_begin(struct steady_stream *stream, u64 now)
{
	struct steady_disk *disk = stream->disk;
	struct steady_plan *plan = &stream->plan;
	struct steady_turn *turn = &stream->turn;
	u64 limit = plan->peak_ns + plan->peak_ns / 4 + 2 * disk->estimate.random_ns;
	unsigned int turns = 1;

	if (steady_turn_yields(stream)) {
		turn->slack_bytes = stream->ops->buffer_bytes(stream);

		/* The disk is overloaded. It loses its turn, and reads when there is slack. */
		if (steady_cycle_spare_ns(disk, STEADY_LAG_STARTUP, now) < 0) {
			disk->cycle.left_ns -= plan->time_ns;
			list_del_init(&plan->node);
			steady_turn_update(stream, now);
			return;
		}
	}

	/* A program that paused and then hurried gets its saved turn. */
	if (plan->allowance > plan->bytes && steady_cycle_spare_ns(disk, STEADY_LAG_NONE, now) >
						     (s64)(SWEEP_SPARE_TURNS * plan->time_ns))
		turns = 2;

	/* A turn that is left over from the last cycle goes on, and takes this one in. */
	if (turn->lane != STEADY_LANE_SWEEP) {
		steady_turn_leave_lane(stream);
		turn->due_ns = plan->due_ns;
		turn->lane = STEADY_LANE_SWEEP;
		list_add_tail(&turn->node, &disk->cycle.serving);
		turn->worker_started = true;
		turn->progress_ns = now;
	}

	list_del_init(&plan->node);
	turn->sweep_bytes = min(plan->allowance, turn->sweep_bytes + turns * plan->bytes);
	turn->limit_ns += turns * limit;
	turn->planned_ns = max(turn->planned_ns, turn->used_ns) + plan->time_ns;
	turn->finish_by_ns = plan->finish_by_ns;
	steady_turn_unpark(stream, now);
	steady_worker_wake(stream);
}

void steady_turn_add(struct steady_stream *stream, struct request *rq, enum steady_lane lane,
		     u64 now)
{
	struct steady_rq *state = steady_rq(rq);
	struct steady_turn *turn = &stream->turn;
	struct steady_disk *disk = stream->disk;
	struct list_head *queue = &turn->queue;

	lockdep_assert_held(&disk->lock);

	if (lane == STEADY_LANE_STARTUP)
		queue = &disk->dispatch.startup;
	else if (lane == STEADY_LANE_JOURNAL)
		queue = &disk->dispatch.journal;

	steady_rq_give(rq, stream);
	state->sequential = false;
	state->bytes = blk_rq_bytes(rq);
	state->lane = lane;
	list_add_tail(&rq->queuelist, queue);

	turn->waited_for |= stream->demand.direct;
	if (!turn->requests++)
		steady_deadline_note_progress(stream, now);
	turn->request_bytes += state->bytes;
	turn->progress_ns = now;
	steady_turn_update(stream, now);
}

void steady_turn_add_early(struct steady_disk *disk, struct request *rq)
{
	lockdep_assert_held(&disk->lock);

	*steady_rq(rq) = (struct steady_rq) { .lane = STEADY_LANE_STARTUP };
	list_add_tail(&rq->queuelist, &disk->dispatch.startup);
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
		steady_turn_add(stream, rq, STEADY_LANE_SLACK, now);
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
		steady_disk_run_at(stream->disk, turn->progress_ns + STEADY_WORKER_PATIENCE_NS);
	}
	return rq;
}

static void steady_turn_charge_slack(struct steady_stream *stream, u64 time_ns)
{
	struct steady_turn *turn = &stream->turn;

	turn->used_ns += time_ns;
	if (turn->used_ns > SLACK_RUN_NS ||
	    (!list_is_last(&turn->node, &stream->disk->cycle.in_slack) &&
	     stream->turn.starting &&
	     steady_turn_overtakes(list_next_entry(stream, turn.node), stream))) {
		turn->used_ns = 0;
		turn->worker_started = false;
		steady_turn_join_slack(stream);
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
		turn->slack_bytes = max(turn->slack_bytes, turn->sweep_bytes);
		steady_turn_end(stream, now);
	}
}

void steady_turn_count_done(struct steady_stream *stream, u64 bytes)
{
	struct steady_turn *turn = &stream->turn;

	turn->request_bytes -= bytes;
	turn->chunk.earlier_bytes = steady_excess(turn->chunk.earlier_bytes, bytes);
	stream->disk_bytes += bytes;
}

void steady_turn_finish(struct steady_stream *stream, const struct steady_completion *done,
			u64 time_ns, u64 now)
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

	steady_overuse_charge(stream, time_ns, now);
	steady_stream_op(stream, complete, now);

	/* A secondary looks without the primary's lock, for an estimate. */
	if (state->lane != STEADY_LANE_SWEEP && data_race(stream->primary->turn.starting))
		stream->disk->cycle.starts_ns += time_ns;

	if (state->lane == STEADY_LANE_SWEEP && turn->lane == STEADY_LANE_SWEEP)
		steady_turn_charge(stream, state->bytes, time_ns, now);
	else if (state->lane == STEADY_LANE_SLACK && turn->lane == STEADY_LANE_SLACK)
		steady_turn_charge_slack(stream, time_ns);
	steady_turn_update(stream, now);
}
