// SPDX-License-Identifier: GPL-2.0
/*
 * Cycles, and the sweep in each.
 *
 * As a cycle begins, the admission state picks the streams that have a turn in it, and plan.c
 * puts them in order. The turns are then begun a few at a time. admit/tick.c keeps the time.
 */
#include "core/trace.h"
#include "sched/api.h"

/* Streams that prepare IO at a time. Each holds a few tags and locked folios. */
#define SWEEP_AHEAD		4
#define SLACK_AHEAD		2

/* Work that has used its share and half of a cycle's slack is expected back for this long. */
#define WANTED_NS		(30ULL * NSEC_PER_SEC)

void steady_cycle_advance(struct steady_disk *disk, u64 now)
{
	struct steady_cycle *cycle = &disk->cycle;
	struct steady_stream *stream;
	unsigned int live = 0;

	lockdep_assert_held(&disk->lock);

	list_for_each_entry(stream, &cycle->serving, turn.node)
		live += !steady_turn_is_blocked(stream, now);

	while (live < SWEEP_AHEAD && !list_empty(&cycle->waiting)) {
		stream = list_first_entry(&cycle->waiting, struct steady_stream, plan.node);
		steady_turn_begin(stream, now);
		live += stream->turn.lane == STEADY_LANE_SWEEP &&
			!steady_turn_is_blocked(stream, now);
	}

	/* With the disk idle, no completion will come to find these workers blocked. */
	if (!list_empty(&cycle->waiting) && !disk->inflight.count)
		steady_disk_run_at(disk, now + STEADY_WORKER_PATIENCE_NS);

	live = 0;
	list_for_each_entry(stream, &cycle->in_slack, turn.node) {
		if (!stream->turn.worker_started)
			steady_turn_start_worker(stream, now);
		live += !steady_turn_is_blocked(stream, now);
		if (live == SLACK_AHEAD)
			break;
	}
}

struct steady_stream *steady_cycle_next(struct list_head *streams, u64 now)
{
	struct steady_stream *stream;

	list_for_each_entry(stream, streams, turn.node) {
		if (steady_turn_next(stream))
			return stream;
		if (!stream->turn.worker_started)
			break;
		if (steady_turn_is_submitting(stream) && !steady_turn_is_blocked(stream, now))
			return stream;
	}
	return NULL;
}

void steady_cycle_begin(struct steady_disk *disk, u64 now)
{
	struct steady_cycle *cycle = &disk->cycle;
	u64 guard;

	/* A late cycle is made up for by the next, unless the disk was away for long. */
	cycle->length_ns = disk->admission.length_ns;
	if (now - cycle->end_ns > cycle->length_ns)
		cycle->end_ns = now;
	cycle->start_ns = now;
	cycle->end_ns += cycle->length_ns;
	steady_plan_sweep(disk, now);

	/* The pace leaves the margin, and a newcomer's detour at the very end. */
	guard = disk->budget.margin_ns + 4 * disk->estimate.random_ns;
	cycle->pace_ns = steady_excess(cycle->end_ns, now + guard);
	cycle->work_ns = cycle->left_ns;
	cycle->journal_left_ns = disk->budget.journal_ns;
}

static void steady_cycle_fold_times(struct steady_cycle *cycle)
{
	cycle->stream_total_ns += cycle->stream_ns;
	cycle->best_effort_total_ns += cycle->best_effort_ns;
	cycle->last_starts_ns = cycle->starts_ns;
	cycle->starts_ns = 0;
	cycle->stream_ns = 0;
	cycle->best_effort_ns = 0;
}

void steady_cycle_end(struct steady_disk *disk, u64 read_early_ns, u64 now)
{
	struct steady_cycle *cycle = &disk->cycle;
	u64 share = steady_share_ns(&disk->params, cycle->length_ns);
	s64 slack = cycle->length_ns - share - cycle->stream_ns;

	trace_steady_cycle(disk->devt, cycle->count, cycle->streams, cycle->stream_ns,
			   cycle->best_effort_ns, slack,
			   steady_slowdown_percent(&disk->health.slowdown));

	if (cycle->best_effort_ns >
	    max(share, steady_excess(cycle->length_ns, cycle->stream_ns) / 2))
		cycle->wanted_until_ns = now + WANTED_NS;
	cycle->read_early_ns = read_early_ns;
	cycle->slack_last_ns = slack;
	cycle->slack_least_ns = cycle->count++ ? min(cycle->slack_least_ns, slack) : slack;
	steady_cycle_fold_times(cycle);
}

void steady_cycle_check_deadlines(struct steady_cycle *cycle, u64 now)
{
	struct steady_stream *stream;

	list_for_each_entry(stream, &cycle->serving, turn.node)
		steady_deadline_check(stream, now);
	list_for_each_entry(stream, &cycle->in_slack, turn.node)
		steady_deadline_check(stream, now);

	if (now > cycle->end_ns) {
		list_for_each_entry(stream, &cycle->waiting, plan.node)
			steady_deadline_check(stream, now);
	}
}

/* Spreads the resting streams' work over the first half of the cycle. */
static void steady_cycle_wake_resting(struct steady_cycle *cycle)
{
	u64 count = 1 + div64_u64(2ULL * STEADY_TICK_NS * cycle->rests, cycle->length_ns);
	struct steady_stream *stream, *next;

	list_for_each_entry_safe(stream, next, &cycle->resting, plan.node) {
		if (!count--)
			break;
		list_del_init(&stream->plan.node);
		steady_worker_wake(stream);
	}
}

void steady_cycle_tick(struct steady_disk *disk, u64 now)
{
	struct steady_cycle *cycle = &disk->cycle;

	steady_health_tick(disk, now);
	steady_cycle_wake_resting(cycle);
	if (now >= cycle->review_ns)
		steady_plan_review(cycle, now);
}

void steady_cycle_watch(struct steady_stream *stream, u64 until_ns)
{
	stream->watch_until_ns = max(stream->watch_until_ns, until_ns);
	list_move(&stream->watch_node, &stream->disk->cycle.watched);
}

void steady_cycle_arm_tick(struct steady_disk *disk, u64 now)
{
	u64 delay = min_t(u64, steady_excess(disk->cycle.end_ns, now), STEADY_TICK_NS);

	mod_delayed_work(steady_clock_wq, &disk->tick, max(nsecs_to_jiffies(delay), 1UL));
}

void steady_cycle_start(struct steady_disk *disk, u64 now)
{
	struct steady_cycle *cycle = &disk->cycle;

	lockdep_assert_held(&disk->lock);

	disk->health.catching_up = 0;

	steady_cycle_fold_times(cycle);
	cycle->last_starts_ns = 0;
	cycle->read_early_ns = 0;
	cycle->end_ns = now;
	steady_cycle_begin(disk, now);
	steady_cycle_arm_tick(disk, now);
}

void steady_cycle_adjust(struct steady_disk *disk, u64 now)
{
	struct steady_cycle *cycle = &disk->cycle;
	u64 cut = steady_excess(cycle->end_ns, now + disk->admission.length_ns);

	lockdep_assert_held(&disk->lock);

	/* Buffers have shrunk with the cycle, and no longer last to this one's end. */
	cycle->end_ns -= cut;
	cycle->length_ns -= cut;
	cycle->pace_ns = steady_excess(cycle->pace_ns, cut);
}

void steady_cycle_init(struct steady_cycle *cycle)
{
	INIT_LIST_HEAD(&cycle->waiting);
	INIT_LIST_HEAD(&cycle->resting);
	INIT_LIST_HEAD(&cycle->serving);
	INIT_LIST_HEAD(&cycle->in_slack);
	INIT_LIST_HEAD(&cycle->watched);
	INIT_LIST_HEAD(&cycle->off_schedule);
	INIT_LIST_HEAD(&cycle->stalled);
}
