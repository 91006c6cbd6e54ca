// SPDX-License-Identifier: GPL-2.0
/*
 * Taking the next request for the disk. model/lane.c has the rules that choose its lane.
 * This file tells them how the lanes stand, and keeps count of what best effort is owed.
 *
 * All of this follows from our own queues and the clock. A worker that blocks
 * in the file system, perhaps behind a request that we hold, is passed over
 * after a few milliseconds and can hold nothing up.
 */
#include "core/trace.h"
#include "sched/api.h"

/* A stream's IO is not interrupted for best effort before it has run this long. */
#define RUN_NS			(40 * NSEC_PER_MSEC)

/* Nor is a turn that is planned to take less than this, or as much of a start. */
#define WHOLE_TURN_NS		(80 * NSEC_PER_MSEC)

/* A read of metadata is often followed by one beside it. The head stays there for this long. */
#define EXPECT_NS		NSEC_PER_MSEC

/* Best effort's claim to its share lapses after this many cycles. */
#define OWED_CYCLES		2

/* A commit has the disk to itself once it has only the time of this many left. */
#define SOLE_COMMITS		2

bool steady_wedged;

void steady_dispatch_init(struct steady_dispatch *dispatch)
{
	INIT_LIST_HEAD(&dispatch->direct);
	INIT_LIST_HEAD(&dispatch->startup);
	INIT_LIST_HEAD(&dispatch->journal);
	steady_checkpoints_init(&dispatch->checkpoints);
}

static bool steady_has_journal(const struct steady_dispatch *dispatch)
{
	return !list_empty(&dispatch->journal) || dispatch->checkpoints.count;
}

static s64 steady_owed_max_ns(const struct steady_disk *disk)
{
	return steady_share_ns(&disk->params, OWED_CYCLES * disk->params.cycle_ns);
}

static s64 steady_slice_ns(const struct steady_disk *disk)
{
	return steady_share_ns(&disk->params, STEADY_ROUND_NS);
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

static void steady_dispatch_update(struct steady_disk *disk, u64 now)
{
	struct steady_dispatch *dispatch = &disk->dispatch;
	const unsigned int *flying = disk->inflight.lanes;
	bool waiting = !steady_best_effort_is_empty(&disk->best_effort);
	s64 earned;

	lockdep_assert_held(&disk->lock);

	if (steady_disk_has_streams(disk) &&
	    (waiting || flying[STEADY_LANE_LIGHT] || flying[STEADY_LANE_HEAVY])) {
		earned = steady_share_ns(&disk->params, now - dispatch->updated_ns);
		dispatch->owed_ns = min(dispatch->owed_ns + earned, steady_owed_max_ns(disk));
	}
	dispatch->updated_ns = now;

	if (!waiting)
		dispatch->served_ns[STEADY_LANE_LIGHT] = now;
	if (list_empty(&dispatch->startup))
		dispatch->served_ns[STEADY_LANE_STARTUP] = now;
	if (!steady_has_journal(dispatch))
		dispatch->served_ns[STEADY_LANE_JOURNAL] = now;
	if (list_empty(&disk->cycle.in_slack))
		dispatch->served_ns[STEADY_LANE_SLACK] = now;
}

u64 steady_sched_lock(struct steady_disk *disk)
	__acquires(&disk->lock)
{
	u64 now;

	spin_lock_bh(&disk->lock);
	now = ktime_get_ns();
	steady_dispatch_update(disk, now);
	return now;
}

void steady_dispatch_add_journal(struct steady_disk *disk, struct request *rq, u64 now)
{
	struct steady_dispatch *dispatch = &disk->dispatch;

	steady_rq_disown(rq);
	steady_rq(rq)->lane = STEADY_LANE_JOURNAL;
	if (rq_is_sync(rq))
		list_add_tail(&rq->queuelist, &dispatch->journal);
	else
		steady_checkpoints_add(&dispatch->checkpoints, rq, now);
}

void steady_dispatch_add_direct(struct steady_disk *disk, struct request *rq, bool at_head)
{
	if (at_head)
		list_add(&rq->queuelist, &disk->dispatch.direct);
	else
		list_add_tail(&rq->queuelist, &disk->dispatch.direct);
}

void steady_dispatch_restart(struct steady_disk *disk)
{
	disk->dispatch.owed_ns = 0;
}

void steady_dispatch_charge(struct steady_disk *disk, const struct steady_completion *done,
			    u64 time_ns, u64 now)
{
	struct steady_dispatch *dispatch = &disk->dispatch;
	enum steady_lane lane = done->state.lane;

	lockdep_assert_held(&disk->lock);
	if (done->state.of_stream)
		done->state.stream->turn.in_flight--;
	if (!steady_disk_has_streams(disk))
		return;

	if (lane == STEADY_LANE_JOURNAL && done->op == REQ_OP_READ &&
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

/* Whether @stream's IO has begun, and should not yet be interrupted. */
static bool steady_is_running(const struct steady_dispatch *dispatch,
			      const struct steady_stream *stream)
{
	if (stream->id != dispatch->run_id)
		return false;

	/* Coming back for the rest of a turn or a start would cost a rotation. */
	if (steady_turn_is_urgent(stream) ||
	    (stream->turn.lane == STEADY_LANE_SWEEP && stream->turn.planned_ns < WHOLE_TURN_NS &&
	     list_empty(&dispatch->journal)))
		return dispatch->run_ns < WHOLE_TURN_NS + RUN_NS / 2;
	return dispatch->run_ns < RUN_NS;
}

static bool steady_journal_has_late_write(const struct steady_dispatch *dispatch, u64 now)
{
	struct request *rq;

	list_for_each_entry(rq, &dispatch->journal, queuelist) {
		const struct steady_stream *stream = steady_rq(rq)->stream;

		if (steady_rq(rq)->of_stream && stream->ops->is_late &&
		    stream->ops->is_late(stream, now))
			return true;
	}
	return false;
}

/*
 * Our own commits are paid for even if the programs' syncs have used the budget up.
 * They can wait for a checkpoint, which otherwise has time. A late write is paid for
 * by the turn that it replaces.
 */
static bool steady_journal_is_paid(const struct steady_disk *disk, u64 now)
{
	return disk->commit.running ||
	       steady_checkpoints_are_due(&disk->dispatch.checkpoints, now) ||
	       (disk->cycle.journal_left_ns && !list_empty(&disk->dispatch.journal)) ||
	       steady_journal_has_late_write(&disk->dispatch, now);
}

/* Flushes bypass the scheduler, and each waits for all that the drive has been given. */
bool steady_commit_needs_disk(const struct steady_disk *disk, u64 now)
{
	u64 due = disk->commit.due_ns;

	return disk->params.write_cache && now < due &&
	       due - now <= SOLE_COMMITS * disk->budget.commit_ns;
}

/* Checkpoints alone do not make the sweep late, or best effort would have to pay for that. */
static enum steady_lag steady_journal_lag(const struct steady_dispatch *dispatch)
{
	if (list_empty(&dispatch->journal) && !steady_checkpoints_overflow(&dispatch->checkpoints))
		return STEADY_LAG_NONE;
	return STEADY_LAG_OWED;
}

static struct steady_next_stream steady_describe_next(const struct steady_dispatch *dispatch,
						      const struct steady_stream *stream)
{
	if (!stream)
		return (struct steady_next_stream) { };
	return (struct steady_next_stream) {
		.waits = true,
		.is_running = steady_is_running(dispatch, stream),
		.is_starting = stream->turn.starting,
		.is_urgent = steady_turn_is_urgent(stream),
	};
}

static void steady_describe_streams(struct steady_lanes *lanes, const struct steady_disk *disk,
				    const struct steady_stream *sweep,
				    const struct steady_stream *slack, u64 now)
{
	const struct steady_dispatch *dispatch = &disk->dispatch;

	lanes->sweep = steady_describe_next(dispatch, sweep);
	lanes->sweep_is_waited_for = sweep && steady_cycle_is_waited_for(&disk->cycle);
	lanes->sweep_is_urgent = lanes->sweep_is_waited_for && steady_cycle_is_urgent(&disk->cycle);
	lanes->slack = steady_describe_next(dispatch, slack);
	lanes->startup_is_slacks =
		lanes->startup && steady_rq(steady_rq_first(&dispatch->startup))->stream == slack;
	lanes->journal_lag = steady_journal_lag(dispatch);
	lanes->journal_is_paid = lanes->journal && steady_journal_is_paid(disk, now);
	lanes->commit_needs_disk = steady_commit_needs_disk(disk, now);
}

static void steady_describe_time(struct steady_lanes *lanes, const struct steady_disk *disk,
				 u64 now)
{
	static const enum steady_lag lags[] = {
		STEADY_LAG_NONE, STEADY_LAG_OWED, STEADY_LAG_STARTUP, STEADY_LAG_MAX,
	};
	const struct steady_inflight *inflight = &disk->inflight;
	/* Leaving the sweep takes a seek away and one back, after what is in flight. */
	s64 detour = inflight->cost_ns + 2 * disk->estimate.random_ns;

	for (unsigned int i = 0; i < ARRAY_SIZE(lags); i++)
		lanes->has_time[lags[i]] = steady_cycle_spare_ns(disk, lags[i], now) > detour;
	for (unsigned int lane = 0; lane < STEADY_LANES; lane++)
		lanes->waited_ns[lane] = now - disk->dispatch.served_ns[lane];
	lanes->overdue = steady_best_effort_overdue(&disk->best_effort);
	lanes->catching_up = disk->health.catching_up;
	lanes->owed_ns = disk->dispatch.owed_ns;
	lanes->owed_max_ns = steady_owed_max_ns(disk);
	lanes->in_flight_ns = inflight->lanes[STEADY_LANE_HEAVY] ? inflight->cost_ns : 0;
	lanes->ahead_ns = steady_cycle_ahead_ns(&disk->cycle, steady_inflight_now(inflight, now) +
								      lanes->in_flight_ns);
	lanes->slice_owed_ns = steady_slice_ns(disk);
	lanes->slice_ahead_ns = steady_cycle_slice_ns(&disk->cycle);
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

	if (own && own < disk->inflight.count && steady_estimate_seeks(&disk->estimate))
		return NULL;
	return steady_turn_take(stream);
}

static struct request *steady_take_scheduled(struct steady_disk *disk, u64 now)
{
	struct steady_dispatch *dispatch = &disk->dispatch;
	struct steady_stream *sweep = NULL, *slack = NULL;
	struct steady_lanes lanes = {
		.last = dispatch->choice,
		.startup = !list_empty(&dispatch->startup),
		.journal = steady_has_journal(dispatch),
		.best_effort = steady_best_effort_lane(disk, now),
	};
	enum steady_lane lane = steady_remaining_lane(&lanes);

	if (now < dispatch->expect_until_ns && !lanes.journal && !lanes.startup) {
		steady_disk_run_at(disk, dispatch->expect_until_ns);
		return NULL;
	}
	if (steady_disk_has_streams(disk)) {
		steady_cycle_advance(disk, now);
		sweep = steady_cycle_next(&disk->cycle.serving, now);
		slack = steady_cycle_next(&disk->cycle.in_slack, now);
		steady_describe_streams(&lanes, disk, sweep, slack, now);
		steady_describe_time(&lanes, disk, now);
		dispatch->choice = steady_choose_lane(&lanes);
		lane = dispatch->choice.lane;
		if (lanes.commit_needs_disk)
			steady_disk_run_at(disk, disk->commit.due_ns);
	}
	if (!lane || !steady_inflight_has_room(disk, lane, now))
		return NULL;

	switch (lane) {
	case STEADY_LANE_STARTUP:
		return steady_pop(&dispatch->startup);
	case STEADY_LANE_JOURNAL:
		return steady_pop(&dispatch->journal) ?:
		       steady_checkpoints_take(&dispatch->checkpoints, now);
	case STEADY_LANE_SWEEP:
		return steady_take_in_order(disk, sweep);
	case STEADY_LANE_SLACK:
		return steady_take_in_order(disk, slack);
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
	struct request *rq = steady_pop(&disk->dispatch.startup);

	rq = rq ?: steady_pop(&disk->dispatch.journal);
	rq = rq ?: steady_checkpoints_take(&disk->dispatch.checkpoints, now);
	rq = rq ?: steady_take_from_streams(&disk->cycle.serving);
	rq = rq ?: steady_take_from_streams(&disk->cycle.in_slack);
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
	if (disk->inflight.count == STEADY_INFLIGHT_MAX)
		return NULL;
	if (!list_empty(&disk->dispatch.direct))
		return steady_pop(&disk->dispatch.direct);

	/* A freeze waits for all that we hold, and lets no stream's IO in meanwhile. */
	if (disk->state != STEADY_DISK_RUNNING || steady_is_asleep() ||
	    percpu_ref_is_dying(&disk->queue->q_usage_counter))
		return steady_take_any(disk, now);

	if (READ_ONCE(steady_wedged))
		return NULL;

	steady_parties_choose(disk, now);
	return steady_take_scheduled(disk, now);
}

struct request *steady_dispatch_next(struct steady_disk *disk, u64 now)
{
	struct steady_dispatch *dispatch = &disk->dispatch;
	struct steady_rq *state;
	struct request *rq;
	u64 cost, id = 0;

	rq = steady_take(disk, now);
	if (!rq)
		return NULL;

	cost = steady_inflight_add(disk, rq, now);

	state = steady_rq(rq);
	if (state->of_stream) {
		state->stream->turn.in_flight++;
		id = state->stream->id;
	}
	if (state->lane == STEADY_LANE_JOURNAL && dispatch->choice.on_budget)
		disk->cycle.journal_left_ns = steady_excess(disk->cycle.journal_left_ns,
							    cost + disk->estimate.random_ns / 2);

	dispatch->run_ns = cost + (id == dispatch->run_id ? dispatch->run_ns : 0);
	dispatch->run_id = id;
	dispatch->served_ns[min_t(enum steady_lane, state->lane, STEADY_LANE_LIGHT)] = now;

	trace_steady_dispatch(disk->devt, rq, state->lane, id, cost);
	return rq;
}
