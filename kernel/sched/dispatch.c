// SPDX-License-Identifier: GPL-2.0
/*
 * Which lane the disk serves next.
 *
 * The sweep does not run in one piece, or all other IO would wait for most of a
 * cycle. It is paced to end shortly before the cycle does, and best effort gets
 * the time by which it is ahead:
 *
 *   |SSSSSSSSSSSSbbbbbSSSSSlSSSSSSbbbbbSSSFxSSSSSSSSbbbbSSSSSSSSSSSbbbbbbbb|
 *
 * S is the sweep. b is a slice of best effort; slices are few and long, because
 * each costs a seek away and one back. l is a light request, let in between two
 * streams. F is the first bytes of a newcomer, and x the rest of its buffer.
 *
 * Three numbers decide: the spare time that can pass before a stream's deadline
 * is at risk, how far the sweep is ahead of its pace, and what best effort is
 * owed. In order:
 *
 *   1. first bytes, if there is spare time
 *   2. a stream whose IO has begun, for up to RUN_NS
 *   3. the journal, out of spare time or else its own budget, and late writes
 *   4. the sweep, if there is no spare time; but see &enum steady_lag
 *   5. a light request; only out of the share if the sweep is well behind, or a
 *      newcomer not yet safe
 *   6. a slice of best effort, if it is owed one or the sweep is a slice ahead
 *   7. streams' IO outside their turns, and then the sweep; the other way round
 *      if somebody waits for a stream whose turn has begun
 *   8. whatever is left
 *
 * While the disk catches up, 5 and 6 are only for requests that are overdue.
 *
 * All of this follows from our own queues and the clock. A feeder that blocks
 * in the file system, perhaps behind a request that we hold, is passed over
 * after a few milliseconds and can hold nothing up.
 */
#include "core/disk.h"
#include "admit/pm.h"
#include "core/stream.h"
#include "core/trace.h"

/* A stream's IO is not interrupted for best effort before it has run this long. */
#define RUN_NS			(40 * NSEC_PER_MSEC)

/* Nor is a turn that is planned to take less than this, or as much of a start. */
#define WHOLE_TURN_NS		(80 * NSEC_PER_MSEC)

/* How far behind its pace the sweep may fall for the sake of light requests. */
#define LIGHT_LAG_NS		(60 * NSEC_PER_MSEC)

/* A read of metadata is often followed by one beside it. The head stays there for this long. */
#define EXPECT_NS		NSEC_PER_MSEC

/* Even on a disk that has fallen behind, no lane waits longer for a request. */
#define STARVED_NS		NSEC_PER_SEC

/* Best effort's claim to its share lapses after this many cycles. */
#define OWED_CYCLES		2

void steady_dispatch_init(struct steady_dispatch *dispatch)
{
	INIT_LIST_HEAD(&dispatch->direct);
	INIT_LIST_HEAD(&dispatch->first);
	INIT_LIST_HEAD(&dispatch->prompt);
	steady_checkpoints_init(&dispatch->checkpoints);
}

static bool steady_has_prompt(const struct steady_dispatch *dispatch)
{
	return !list_empty(&dispatch->prompt) || dispatch->checkpoints.count;
}

static s64 steady_owed_max_ns(const struct steady_disk *disk)
{
	return steady_share_ns(&disk->terms, OWED_CYCLES * disk->terms.cycle_ns);
}

static s64 steady_slice_ns(const struct steady_disk *disk)
{
	return steady_share_ns(&disk->terms, STEADY_ROUND_NS);
}

/*
 * Slack that best effort has used does not count against its share of later cycles. A sweep
 * that is catching up has none, and on a slow disk one request can take several slices.
 */
static s64 steady_debt_max_ns(const struct steady_disk *disk)
{
	if (disk->health.catching_up && disk->cycle.left_ns)
		return steady_owed_max_ns(disk);
	return steady_slice_ns(disk);
}

void steady_dispatch_update(struct steady_disk *disk, u64 now)
{
	struct steady_dispatch *dispatch = &disk->dispatch;
	const unsigned int *flying = disk->flight.lanes;
	bool waiting = !steady_best_effort_is_empty(&disk->best_effort);
	s64 earned;

	lockdep_assert_held(&disk->lock);

	if (steady_disk_has_streams(disk) &&
	    (waiting || flying[STEADY_LANE_LIGHT] || flying[STEADY_LANE_HEAVY])) {
		earned = steady_share_ns(&disk->terms, now - dispatch->updated_ns);
		dispatch->owed_ns = min(dispatch->owed_ns + earned, steady_owed_max_ns(disk));
	}
	dispatch->updated_ns = now;

	if (!waiting)
		dispatch->served_ns[STEADY_LANE_LIGHT] = now;
	if (list_empty(&dispatch->first))
		dispatch->served_ns[STEADY_LANE_FIRST] = now;
	if (!steady_has_prompt(dispatch))
		dispatch->served_ns[STEADY_LANE_PROMPT] = now;
	if (list_empty(&disk->cycle.extras))
		dispatch->served_ns[STEADY_LANE_EXTRA] = now;
}

void steady_dispatch_charge(struct steady_disk *disk, struct request *rq, u64 time_ns, u64 now)
{
	struct steady_dispatch *dispatch = &disk->dispatch;
	enum steady_lane lane = steady_rq(rq)->lane;

	lockdep_assert_held(&disk->lock);

	if (!steady_disk_has_streams(disk))
		return;

	if (lane == STEADY_LANE_PROMPT && steady_rq_is_read(rq) &&
	    steady_estimate_seeks(&disk->estimate))
		dispatch->expect_until_ns = now + EXPECT_NS;

	if (steady_lane_is_best_effort(lane)) {
		dispatch->owed_ns = max_t(s64, dispatch->owed_ns - time_ns,
					  min(dispatch->owed_ns, -steady_debt_max_ns(disk)));
		disk->cycle.best_effort_ns += time_ns;
	} else {
		disk->cycle.stream_ns += time_ns;
	}
}

/**
 * struct steady_offer - what the lanes have for the disk
 * @first: there are first bytes
 * @prompt: the prompt lane has a request
 * @sweep: the sweep's next stream, or NULL
 * @extra: the extra lane's next stream, or NULL
 * @pressed: a stream in the sweep cannot wait for the pace
 * @urgent: one there, or the next of the extra lane, has started and is not yet safe
 * @best_effort: its next lane, or STEADY_LANE_NONE
 */
struct steady_offer {
	bool first;
	bool prompt;
	struct steady_stream *sweep;
	struct steady_stream *extra;
	bool pressed;
	bool urgent;
	enum steady_lane best_effort;
};

static enum steady_lane steady_starved_lane(struct steady_disk *disk,
					    const struct steady_offer *offer, u64 now)
{
	const u64 *served = disk->dispatch.served_ns;

	if (offer->first && now - served[STEADY_LANE_FIRST] > STARVED_NS)
		return STEADY_LANE_FIRST;
	if (offer->prompt && now - served[STEADY_LANE_PROMPT] > STARVED_NS)
		return STEADY_LANE_PROMPT;
	if (offer->extra && now - served[STEADY_LANE_EXTRA] > STARVED_NS)
		return STEADY_LANE_EXTRA;
	if (now - served[STEADY_LANE_LIGHT] > STARVED_NS &&
	    (!disk->health.catching_up || steady_best_effort_overdue(&disk->best_effort)))
		return offer->best_effort;
	return STEADY_LANE_NONE;
}

static bool steady_best_effort_goes(struct steady_disk *disk, const struct steady_offer *offer,
				    u64 now)
{
	struct steady_dispatch *dispatch = &disk->dispatch;
	u64 in_flight = disk->flight.lanes[STEADY_LANE_HEAVY] ? disk->flight.cost_ns : 0;
	u64 then = steady_flight_now(&disk->flight, now) + in_flight;
	s64 ahead = steady_cycle_ahead_ns(&disk->cycle, then);
	s64 owed = dispatch->owed_ns - in_flight;
	bool slack = !offer->extra && !offer->pressed;

	if (disk->health.catching_up && (offer->sweep || offer->extra) &&
	    (owed <= 0 || !steady_best_effort_overdue(&disk->best_effort)))
		return false;

	/* Streams that need IO soon have the first claim on slack, and none on the share. */
	if (dispatch->in_slice)
		dispatch->in_slice = owed > 0 || (slack && ahead > 0);
	else
		dispatch->in_slice = owed >= steady_slice_ns(disk) ||
				     (slack && ahead > steady_cycle_slice_ns(&disk->cycle));

	if (offer->best_effort == STEADY_LANE_LIGHT &&
	    (owed > 0 || (!offer->urgent && ahead > -LIGHT_LAG_NS)))
		return true;
	if (offer->urgent && dispatch->owed_ns < steady_owed_max_ns(disk))
		return false;
	return offer->best_effort && dispatch->in_slice;
}

/* Whether @stream's IO has begun, and should not yet be interrupted. */
static bool steady_is_running(const struct steady_dispatch *dispatch,
			      const struct steady_stream *stream)
{
	if (!stream || stream->id != dispatch->run_id)
		return false;

	/* Coming back for the rest of a turn or a start would cost a rotation. */
	if (steady_window_is_urgent(stream) ||
	    (stream->turn.lane == STEADY_LANE_SWEEP && stream->turn.planned_ns < WHOLE_TURN_NS &&
	     list_empty(&dispatch->prompt)))
		return dispatch->run_ns < WHOLE_TURN_NS + RUN_NS / 2;
	return dispatch->run_ns < RUN_NS;
}

/*
 * When many streams start at once, each fills its buffer while the head is there.
 * Otherwise the first of them would run dry while the last got their first bytes.
 */
static bool steady_fill_goes_first(struct steady_dispatch *dispatch,
				   const struct steady_stream *stream)
{
	return steady_rq(steady_rq_first(&dispatch->first))->stream != stream;
}

static bool steady_prompt_has_late_write(const struct steady_dispatch *dispatch, u64 now)
{
	struct request *rq;

	list_for_each_entry(rq, &dispatch->prompt, queuelist) {
		if (steady_rq(rq)->of_stream && steady_commit_is_late(steady_rq(rq)->stream, now))
			return true;
	}
	return false;
}

/*
 * Our own commits are paid for even if the programs' syncs have used the budget up.
 * They can wait for a checkpoint, which otherwise has time. A late write is paid for
 * by the turn that it replaces.
 */
static bool steady_prompt_is_paid(const struct steady_disk *disk, u64 now)
{
	return disk->commit.running || steady_checkpoints_are_due(&disk->dispatch.checkpoints, now) ||
	       (disk->cycle.prompt_left_ns && !list_empty(&disk->dispatch.prompt)) ||
	       steady_prompt_has_late_write(&disk->dispatch, now);
}

/* Leaving the sweep takes a seek away and one back, after what is in flight. */
static bool steady_may_leave(struct steady_disk *disk, enum steady_lag lag, u64 now)
{
	return steady_cycle_spare_ns(disk, lag, now) >
	       (s64)(disk->flight.cost_ns + 2 * disk->estimate.random_ns);
}

/* Checkpoints alone do not make the sweep late, or best effort would have to pay for that. */
static enum steady_lag steady_prompt_lag(const struct steady_dispatch *dispatch)
{
	if (list_empty(&dispatch->prompt) && !steady_checkpoints_overflow(&dispatch->checkpoints))
		return STEADY_LAG_NONE;
	return STEADY_LAG_OWED;
}

static bool steady_extra_may_go(struct steady_disk *disk, const struct steady_stream *stream,
				enum steady_lag urgent_lag, u64 now)
{
	if (!stream)
		return false;
	if (steady_window_is_urgent(stream))
		return steady_may_leave(disk, urgent_lag, now);
	return steady_may_leave(disk, steady_turn_is_starting(stream) ? STEADY_LAG_OWED :
									STEADY_LAG_NONE, now);
}

/* What goes when no stream has IO in its turn or outside it. */
static enum steady_lane steady_remaining_lane(const struct steady_offer *offer)
{
	if (offer->first)
		return STEADY_LANE_FIRST;
	return offer->prompt ? STEADY_LANE_PROMPT : offer->best_effort;
}

static enum steady_lane steady_choose_lane(struct steady_disk *disk,
					   const struct steady_offer *offer, u64 now)
{
	struct steady_dispatch *dispatch = &disk->dispatch;
	enum steady_lane lane = steady_starved_lane(disk, offer, now);
	bool filling, spare;

	if (lane)
		return lane;

	if (steady_commit_needs_disk(disk, now)) {
		steady_disk_run_at(disk, disk->commit.due_ns);
		return offer->prompt ? STEADY_LANE_PROMPT : STEADY_LANE_NONE;
	}

	filling = steady_is_running(dispatch, offer->extra) &&
		  steady_extra_may_go(disk, offer->extra, STEADY_LAG_MAX, now);

	if (steady_is_running(dispatch, offer->sweep) && steady_window_is_urgent(offer->sweep))
		return STEADY_LANE_SWEEP;
	if (offer->first && steady_may_leave(disk, STEADY_LAG_FIRST, now) &&
	    dispatch->owed_ns < steady_owed_max_ns(disk) &&
	    !(filling && steady_fill_goes_first(dispatch, offer->extra)))
		return STEADY_LANE_FIRST;
	if (steady_is_running(dispatch, offer->sweep))
		return STEADY_LANE_SWEEP;
	if (filling)
		return STEADY_LANE_EXTRA;

	if (offer->prompt) {
		spare = steady_may_leave(disk, steady_prompt_lag(dispatch), now);
		dispatch->on_budget = !spare || dispatch->owed_ns > steady_owed_max_ns(disk) / 2;
		if (!dispatch->on_budget || steady_prompt_is_paid(disk, now))
			return STEADY_LANE_PROMPT;
	}

	spare = steady_may_leave(disk, STEADY_LAG_OWED, now);
	if ((spare || !offer->sweep) && steady_best_effort_goes(disk, offer, now))
		return offer->best_effort;
	if (!offer->sweep)
		return offer->extra ? STEADY_LANE_EXTRA : steady_remaining_lane(offer);
	if ((!offer->pressed || (offer->extra && steady_window_is_urgent(offer->extra))) &&
	    steady_extra_may_go(disk, offer->extra, STEADY_LAG_FIRST, now))
		return STEADY_LANE_EXTRA;
	return STEADY_LANE_SWEEP;
}

static struct request *steady_pop(struct list_head *list)
{
	struct request *rq = steady_rq_first(list);

	if (rq)
		list_del_init(&rq->queuelist);
	return rq;
}

/*
 * A drive that has several requests of a run begins with whichever comes round first, and
 * goes back for those before it. So the second waits until the drive is on its way to the first.
 */
static struct request *steady_take_in_order(struct steady_disk *disk, struct steady_stream *stream)
{
	unsigned int own = stream->turn.in_flight;

	if (own && own < disk->flight.count && steady_estimate_seeks(&disk->estimate))
		return NULL;
	return steady_turn_take(stream);
}

static struct request *steady_take_scheduled(struct steady_disk *disk, u64 now)
{
	struct steady_dispatch *dispatch = &disk->dispatch;
	struct steady_offer offer = {
		.first = !list_empty(&dispatch->first),
		.prompt = steady_has_prompt(dispatch),
		.best_effort = steady_best_effort_lane(disk, now),
	};
	enum steady_lane lane = steady_remaining_lane(&offer);

	if (now < dispatch->expect_until_ns && !offer.prompt && !offer.first) {
		steady_disk_run_at(disk, dispatch->expect_until_ns);
		return NULL;
	}

	if (steady_disk_has_streams(disk)) {
		steady_cycle_feed(disk, now);
		offer.sweep = steady_cycle_next(&disk->cycle.serving, now);
		offer.extra = steady_cycle_next(&disk->cycle.extras, now);
		offer.pressed = offer.sweep && steady_cycle_is_pressed(&disk->cycle);
		offer.urgent = (offer.pressed && steady_cycle_is_urgent(&disk->cycle)) ||
			       (offer.extra && steady_window_is_urgent(offer.extra));
		lane = steady_choose_lane(disk, &offer, now);
	}

	if (!lane || !steady_flight_has_room(disk, lane, now))
		return NULL;

	switch (lane) {
	case STEADY_LANE_FIRST:
		return steady_pop(&dispatch->first);
	case STEADY_LANE_PROMPT:
		return steady_pop(&dispatch->prompt) ?:
		       steady_checkpoints_take(&dispatch->checkpoints, now);
	case STEADY_LANE_SWEEP:
		return steady_take_in_order(disk, offer.sweep);
	case STEADY_LANE_EXTRA:
		return steady_take_in_order(disk, offer.extra);
	default:
		return steady_best_effort_take(disk, lane, now);
	}
}

static struct request *steady_take_from_streams(struct list_head *streams)
{
	struct steady_stream *stream;

	list_for_each_entry(stream, streams, turn.node) {
		if (!list_empty(&stream->turn.queue))
			return steady_turn_take(stream);
	}
	return NULL;
}

static struct request *steady_take_any(struct steady_disk *disk, u64 now)
{
	struct steady_best_effort *be = &disk->best_effort;
	struct request *rq = steady_pop(&disk->dispatch.first);

	rq = rq ?: steady_pop(&disk->dispatch.prompt);
	rq = rq ?: steady_checkpoints_take(&disk->dispatch.checkpoints, now);
	rq = rq ?: steady_take_from_streams(&disk->cycle.serving);
	rq = rq ?: steady_take_from_streams(&disk->cycle.extras);
	if (rq)
		return rq;

	rq = steady_rq_first(&be->light);
	rq = rq ?: steady_rq_first(&be->fifo[READ]);
	rq = rq ?: steady_rq_first(&be->fifo[WRITE]);
	if (rq)
		steady_best_effort_remove(disk, rq);
	return rq;
}

static struct request *steady_take(struct steady_disk *disk, u64 now)
{
	if (!list_empty(&disk->dispatch.direct))
		return steady_pop(&disk->dispatch.direct);

	/* A freeze waits for all that we hold, and lets no stream's IO in meanwhile. */
	if (disk->state != STEADY_DISK_RUNNING || steady_is_asleep() ||
	    percpu_ref_is_dying(&disk->queue->q_usage_counter))
		return steady_take_any(disk, now);

	return READ_ONCE(steady_wedged) ? NULL : steady_take_scheduled(disk, now);
}

struct request *steady_dispatch_next(struct steady_disk *disk, u64 now)
{
	struct steady_dispatch *dispatch = &disk->dispatch;
	struct steady_rq *state;
	struct request *rq;
	u64 cost, id = 0;

	steady_dispatch_update(disk, now);
	rq = steady_take(disk, now);
	if (!rq)
		return NULL;

	disk->held--;
	cost = steady_flight_add(disk, rq, now);

	state = steady_rq(rq);
	if (state->of_stream) {
		state->stream->turn.in_flight++;
		id = state->stream->id;
	}
	if (state->lane == STEADY_LANE_PROMPT && dispatch->on_budget)
		disk->cycle.prompt_left_ns = steady_excess(disk->cycle.prompt_left_ns,
							   cost + disk->estimate.random_ns / 2);

	dispatch->run_ns = cost + (id == dispatch->run_id ? dispatch->run_ns : 0);
	dispatch->run_id = id;
	dispatch->served_ns[min_t(enum steady_lane, state->lane, STEADY_LANE_LIGHT)] = now;

	trace_steady_dispatch(disk->devt, rq, state->lane, id, cost);
	return rq;
}
