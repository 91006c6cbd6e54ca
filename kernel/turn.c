// SPDX-License-Identifier: GPL-2.0
/*
 * A stream's IO: how much it reads, in which lane, and when that is done.
 *
 *               position            ready     fed      position + window
 *   ---[ behind |     in memory       | asked  |  room  ]---
 *
 * A turn moves @fed by at most a cycle of the rate, and never out of the window.
 * So a reader that pauses costs no disk time, and one that hurries runs off the
 * end and reads for itself, as best effort.
 *
 * The feeder gets the work in chunks, a few requests ahead of the disk. That
 * keeps the tags in use few, and lets a newcomer in between two requests.
 */
#include <linux/sizes.h>

#include "deadline.h"
#include "disk.h"
#include "feeder.h"
#include "stream.h"
#include "trace.h"

#define CHUNK_BYTES		SZ_512K
#define REQUESTS_AHEAD		4

/* The first IO lasts a reader this part of a second, if that is more than a chunk. */
#define FIRST_PER_SECOND	8

/* A stream earns one start in each cycle, and can save up this many. */
#define STARTS_MAX		4

/* It can save up this many turns, too. */
#define ALLOWANCE_TURNS		3

/* A saved turn is used only while the sweep could spare this many. */
#define SWEEP_SPARE_TURNS	8

/* A turn is 1/64 more than the rate needs, so that a low buffer fills again. */
#define GAIN_SHIFT		6

void steady_turn_init(struct steady_stream *stream)
{
	INIT_LIST_HEAD(&stream->plan.node);
	INIT_LIST_HEAD(&stream->turn.node);
	INIT_LIST_HEAD(&stream->turn.queue);
	stream->plan.sector = stream->layout.first >> SECTOR_SHIFT;
	stream->plan.starts = STARTS_MAX;
	stream->turn.fed = stream->reader.position;
}

u64 steady_turn_first_bytes(const struct steady_stream *stream)
{
	return max_t(u64, div_u64(stream->rate, FIRST_PER_SECOND), CHUNK_BYTES);
}

u64 steady_turn_ready(const struct steady_stream *stream)
{
	const struct steady_turn *turn = &stream->turn;

	return steady_excess(turn->chunk.lane ? min(turn->chunk.start, turn->fed) : turn->fed,
			     turn->request_bytes);
}

/* The offset up to which the stream may feed. */
static u64 steady_turn_limit(const struct steady_stream *stream)
{
	u64 window_end = stream->reader.position + steady_stream_window(stream);

	return min(round_down(window_end, PAGE_SIZE), stream->reader.size);
}

/* The bytes that the stream should feed next, and in which lane. */
static u64 steady_turn_goal(const struct steady_turn *turn, enum steady_lane *lane)
{
	*lane = turn->first_bytes ? STEADY_LANE_FIRST : turn->lane;

	if (turn->first_bytes)
		return turn->first_bytes;
	if (!turn->called)
		return 0;
	return turn->lane == STEADY_LANE_SWEEP ? turn->sweep_bytes : turn->extra_bytes;
}

bool steady_turn_is_feeding(const struct steady_stream *stream)
{
	enum steady_lane lane;

	return stream->turn.chunk.lane || steady_turn_goal(&stream->turn, &lane);
}

bool steady_turn_is_blocked(const struct steady_stream *stream, u64 now)
{
	const struct steady_turn *turn = &stream->turn;

	return list_empty(&turn->queue) && !turn->in_flight &&
	       now - turn->progress_ns >= STEADY_FEEDER_PATIENCE_NS;
}

static bool steady_turn_may_feed(const struct steady_turn *turn)
{
	enum steady_lane lane;

	return steady_turn_goal(turn, &lane) &&
	       (lane == STEADY_LANE_FIRST || turn->requests < REQUESTS_AHEAD);
}

static void steady_turn_leave_lane(struct steady_stream *stream)
{
	struct steady_turn *turn = &stream->turn;

	stream->disk->cycle.left_ns -= steady_excess(turn->planned_ns, turn->used_ns);
	turn->planned_ns = 0;
	turn->used_ns = 0;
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
		steady_deadline_note_slack(stream, turn->due_ns, now);
		trace_steady_turn(stream->disk->devt, stream->id, stream->reader.position, turn->fed,
				  turn->planned_ns, turn->used_ns, stream->deadline.slack_last_ns);
	}
	steady_turn_leave_lane(stream);
}

/* Moves the stream on to whatever its state now calls for. */
static void steady_turn_settle(struct steady_stream *stream, u64 now)
{
	struct steady_turn *turn = &stream->turn;
	struct steady_disk *disk = stream->disk;

	if (turn->called && !turn->requests && !steady_turn_is_feeding(stream)) {
		steady_turn_end(stream, now);
		if (!turn->extra_bytes)
			steady_deadline_met(stream);
	}

	if (!turn->lane && (turn->extra_bytes || !list_empty(&turn->queue))) {
		turn->lane = STEADY_LANE_EXTRA;
		list_add_tail(&turn->node, &disk->cycle.extras);
	}

	if (steady_turn_may_feed(turn))
		steady_feeder_wake(stream);
}

void steady_turn_start(struct steady_stream *stream, u64 now)
{
	struct steady_turn *turn = &stream->turn;

	lockdep_assert_held(&stream->disk->lock);

	steady_deadline_restart(stream, stream->plan.starts, now);
	stream->plan.allowance = max(stream->plan.allowance, stream->cost.io_bytes);
	if (!stream->plan.starts)
		return;
	stream->plan.starts--;

	turn->extra_bytes = steady_stream_window(stream);
	turn->first_end = stream->reader.position + steady_turn_first_bytes(stream);
	turn->first_bytes = steady_excess(turn->first_end, turn->fed);
	turn->progress_ns = now;
	steady_turn_settle(stream, now);
}

void steady_turn_stop(struct steady_stream *stream)
{
	struct steady_disk *disk = stream->disk;
	struct request *rq, *next;

	lockdep_assert_held(&disk->lock);

	if (!list_empty(&stream->plan.node))
		disk->cycle.left_ns -= stream->plan.time_ns;
	list_del_init(&stream->plan.node);
	steady_turn_leave_lane(stream);

	list_for_each_entry_safe(rq, next, &stream->turn.queue, queuelist) {
		list_del_init(&rq->queuelist);
		steady_rq(rq)->lane = STEADY_LANE_LIGHT;
		steady_best_effort_add(disk, rq);
	}
}

void steady_turn_follow(struct steady_stream *stream, u64 now)
{
	struct steady_reader *reader = &stream->reader;
	struct steady_turn *turn = &stream->turn;
	u64 from = reader->position;
	bool jumped = steady_reader_follow(stream, now);

	/* The reader may have run ahead of us, or the file been cut short. */
	turn->fed = jumped ? reader->position : max(min(turn->fed, reader->size), reader->position);

	if (jumped) {
		turn->first_end = 0;
		stream->jumps++;
		trace_steady_jump(stream->disk->devt, stream->id, from, reader->position);
		steady_turn_start(stream, now);
	}
}

void steady_turn_resize(struct steady_stream *stream, u64 now)
{
	u64 limit;

	steady_turn_follow(stream, now);
	limit = steady_turn_limit(stream);
	if (stream->turn.fed > limit) {
		stream->turn.fed = max(limit, stream->reader.position);
		steady_feeder_wake(stream);
	}
}

void steady_turn_plan(struct steady_stream *stream, u64 now)
{
	struct steady_plan *plan = &stream->plan;
	struct steady_turn *turn = &stream->turn;

	stream->cycles++;
	plan->starts = min(plan->starts + 1, STARTS_MAX);
	steady_reader_renew(&stream->reader);
	steady_turn_follow(stream, now);

	plan->bytes = stream->cost.io_bytes + (stream->cost.io_bytes >> GAIN_SHIFT);
	plan->allowance = min(plan->allowance + plan->bytes, ALLOWANCE_TURNS * plan->bytes);
	plan->time_ns = stream->cost.time_ns + stream->disk->budget.seek_ns;

	steady_deadline_renew(stream, turn->lane == STEADY_LANE_SWEEP || turn->extra_bytes, now);
	plan->due_ns = steady_deadline_ns(stream);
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
	u64 limit = stream->cost.peak_ns + stream->cost.peak_ns / 4 + 2 * disk->estimate.random_ns;
	unsigned int turns = 1;

	/* A reader that paused and then hurried gets its saved turn. */
	if (plan->allowance > plan->bytes &&
	    steady_cycle_spare_ns(disk, now) > (s64)(SWEEP_SPARE_TURNS * plan->time_ns))
		turns = 2;

	list_del_init(&plan->node);
	turn->sweep_bytes = min(plan->allowance, turn->sweep_bytes + turns * plan->bytes);
	turn->limit_ns += turns * limit;

	/* A turn that is left over from the last cycle goes on, and takes this one in. */
	turn->planned_ns = max(turn->planned_ns, turn->used_ns) + plan->time_ns;
	turn->finish_by_ns = plan->finish_by_ns;
	if (turn->lane == STEADY_LANE_SWEEP) {
		steady_feeder_wake(stream);
		return;
	}

	turn->due_ns = plan->due_ns;
	turn->lane = STEADY_LANE_SWEEP;
	list_move_tail(&turn->node, &disk->cycle.serving);
	steady_turn_call(stream, now);
}

static void steady_turn_drop_goals(struct steady_turn *turn)
{
	turn->first_bytes = 0;
	turn->sweep_bytes = 0;
	turn->extra_bytes = 0;
}

bool steady_turn_next_chunk(struct steady_stream *stream, u64 now)
{
	struct steady_turn *turn = &stream->turn;
	struct steady_chunk *chunk = &turn->chunk;
	enum steady_lane lane;
	u64 limit, bytes;

	steady_turn_follow(stream, now);
	limit = steady_turn_limit(stream);

	if (turn->fed >= limit)
		steady_turn_drop_goals(turn);
	if (!steady_turn_may_feed(turn)) {
		steady_turn_settle(stream, now);
		return false;
	}

	bytes = min_t(u64, steady_turn_goal(turn, &lane), CHUNK_BYTES);
	chunk->start = turn->fed;
	chunk->end = min(round_up(chunk->start + bytes, PAGE_SIZE), limit);
	chunk->lane = lane;

	bytes = chunk->end - chunk->start;
	turn->fed = chunk->end;
	turn->first_bytes = steady_excess(turn->first_bytes, bytes);
	turn->sweep_bytes = steady_excess(turn->sweep_bytes, bytes);
	turn->extra_bytes = steady_excess(turn->extra_bytes, bytes);
	if (lane == STEADY_LANE_SWEEP)
		stream->plan.allowance = steady_excess(stream->plan.allowance, bytes);

	/* Room that the reader makes from here on is not worth coming back for. */
	if (turn->fed == limit)
		steady_turn_drop_goals(turn);

	steady_reader_claim(stream, now);
	return true;
}

void steady_turn_end_chunk(struct steady_stream *stream, u64 reached, u64 now)
{
	struct steady_turn *turn = &stream->turn;

	turn->chunk.lane = STEADY_LANE_NONE;
	turn->progress_ns = now;

	/* There was no memory. The next turn tries again. */
	if (reached < turn->chunk.end && turn->fed == turn->chunk.end && stream->admitted) {
		turn->fed = reached;
		steady_turn_drop_goals(turn);
		steady_turn_follow(stream, now);
		steady_deadline_fell_short(stream, now);
	}
}

void steady_turn_add(struct steady_stream *stream, struct request *rq, bool first, u64 now)
{
	struct steady_rq *state = steady_rq(rq);
	struct steady_turn *turn = &stream->turn;

	lockdep_assert_held(&stream->disk->lock);

	steady_stream_get(stream);
	state->stream = stream;
	state->of_stream = true;
	state->sequential = false;
	state->bytes = blk_rq_bytes(rq);
	state->lane = first ? STEADY_LANE_FIRST : STEADY_LANE_EXTRA;
	list_add_tail(&rq->queuelist, first ? &stream->disk->dispatch.first : &turn->queue);

	turn->requests++;
	turn->request_bytes += state->bytes;
	turn->progress_ns = now;
	steady_turn_settle(stream, now);
}

struct request *steady_turn_take(struct steady_stream *stream)
{
	struct steady_turn *turn = &stream->turn;
	struct request *rq = steady_rq_first(&turn->queue);

	if (rq) {
		list_del_init(&rq->queuelist);
		steady_rq(rq)->lane = turn->lane;
	} else if (!turn->in_flight) {
		steady_disk_run_at(stream->disk, turn->progress_ns + STEADY_FEEDER_PATIENCE_NS);
	}
	return rq;
}

static void steady_turn_charge(struct steady_stream *stream, u64 time_ns, u64 now)
{
	struct steady_turn *turn = &stream->turn;

	stream->disk->cycle.left_ns -= min(time_ns, steady_excess(turn->planned_ns, turn->used_ns));
	turn->used_ns += time_ns;

	/* The file costs more than it was admitted for. That must not fall on others. */
	if (turn->used_ns > turn->limit_ns) {
		turn->extra_bytes = max(turn->extra_bytes, turn->sweep_bytes);
		steady_turn_end(stream, now);
	}
}

void steady_turn_finish(struct steady_stream *stream, struct request *rq, u64 time_ns, u64 now)
{
	struct steady_rq *state = steady_rq(rq);
	struct steady_turn *turn = &stream->turn;

	lockdep_assert_held(&stream->disk->lock);

	if (turn->lane)
		steady_deadline_check(stream, now);

	turn->requests--;
	turn->request_bytes -= state->bytes;
	turn->progress_ns = now;
	stream->disk_bytes += state->bytes;
	stream->disk_time_ns += time_ns;
	if (!stream->admitted)
		return;

	if (state->lane == STEADY_LANE_SWEEP && turn->lane == STEADY_LANE_SWEEP)
		steady_turn_charge(stream, time_ns, now);
	steady_turn_settle(stream, now);
	steady_cycle_feed(stream->disk, now);
}
