// SPDX-License-Identifier: GPL-2.0
/*
 * Cycles, and the sweep in each.
 *
 * As a cycle begins, the books pick the streams that have a turn in it, and plan.c
 * puts them in order. The turns are then begun a few at a time.
 *
 * A turn is due by the end of the cycle. If the stream's buffer lasts longer,
 * the turn may be later by as much as the next cycle has unreserved, since that
 * cycle can then make up for it. For a few purposes it may be later still; see
 * &enum steady_lag. This is what lets a newcomer in at once on a full disk.
 */
#include "core/disk.h"
#include "admit/activate.h"
#include "admit/pool.h"
#include "admit/pm.h"
#include "core/stream.h"
#include "core/trace.h"

#define TICK_NS			(20 * NSEC_PER_MSEC)

/* Streams that prepare IO at a time. Each holds a few tags and locked folios. */
#define SWEEP_AHEAD		4
#define EXTRAS_AHEAD		2

/* For each eighth less of lag, work stops this part of a cycle short of a deadline. */
#define LAG_ROOM_DIVISOR	40

/* A start takes about as long as this many random accesses: two detours, and their data. */
#define START_ACCESSES		6

/* Work that has used its share and half of a cycle's slack is expected back for this long. */
#define WANTED_NS		(30ULL * NSEC_PER_SEC)

void steady_cycle_feed(struct steady_disk *disk, u64 now)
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
		live += stream->turn.lane == STEADY_LANE_SWEEP && !steady_turn_is_blocked(stream, now);
	}

	/* With the disk idle, no completion will come to find these feeders blocked. */
	if (!list_empty(&cycle->waiting) && !disk->flight.count)
		steady_disk_run_at(disk, now + STEADY_FEEDER_PATIENCE_NS);

	live = 0;
	list_for_each_entry(stream, &cycle->extras, turn.node) {
		if (!stream->turn.called)
			steady_turn_call(stream, now);
		live += !steady_turn_is_blocked(stream, now);
		if (live == EXTRAS_AHEAD)
			break;
	}
}

struct steady_stream *steady_cycle_next(struct list_head *streams, u64 now)
{
	struct steady_stream *stream;

	list_for_each_entry(stream, streams, turn.node) {
		if (steady_turn_next(stream))
			return stream;
		if (!stream->turn.called)
			break;
		if (steady_turn_is_feeding(stream) && !steady_turn_is_blocked(stream, now))
			return stream;
	}
	return NULL;
}

bool steady_cycle_is_pressed(const struct steady_cycle *cycle)
{
	const struct steady_stream *stream;

	list_for_each_entry(stream, &cycle->serving, turn.node) {
		if (stream->turn.pressed)
			return true;
	}
	return false;
}

bool steady_cycle_is_urgent(const struct steady_cycle *cycle)
{
	const struct steady_stream *stream;

	list_for_each_entry(stream, &cycle->serving, turn.node) {
		if (steady_window_is_urgent(stream))
			return true;
	}
	return false;
}

/* What the prompt lane may still take before the cycle ends. */
static u64 steady_cycle_prompt_ns(const struct steady_disk *disk, u64 now)
{
	const struct steady_cycle *cycle = &disk->cycle;

	if (!cycle->prompt_left_ns)
		return 0;
	return min(cycle->prompt_left_ns,
		   steady_scale(disk->budget.prompt_ns, steady_excess(cycle->end_ns, now),
				disk->terms.cycle_ns));
}

/* When the rest of the sweep must end for its streams' sake, or 0 if nothing is left. */
static u64 steady_cycle_finish_by_ns(struct steady_cycle *cycle, u64 now)
{
	const struct steady_stream *stream;

	list_for_each_entry(stream, &cycle->serving, turn.node) {
		if (!steady_turn_is_blocked(stream, now))
			return stream->turn.finish_by_ns;
	}

	stream = list_first_entry_or_null(&cycle->waiting, struct steady_stream, plan.node);
	return stream ? stream->plan.finish_by_ns : 0;
}

s64 steady_cycle_spare_ns(struct steady_disk *disk, enum steady_lag lag, u64 now)
{
	struct steady_cycle *cycle = &disk->cycle;
	u64 finish_by = steady_cycle_finish_by_ns(cycle, now);
	u64 reserved = min(disk->budget.reserved_ns, cycle->length_ns);
	u64 latest = cycle->end_ns + cycle->length_ns - reserved + reserved * lag / 8;

	if (!finish_by)
		return S64_MAX;

	finish_by -= (STEADY_LAG_MAX - lag) * (cycle->length_ns / LAG_ROOM_DIVISOR);
	return min(finish_by, latest) - steady_flight_now(&disk->flight, now) - cycle->left_ns -
	       disk->budget.margin_ns - steady_cycle_prompt_ns(disk, now);
}

bool steady_cycle_can_start(struct steady_disk *disk, u64 now)
{
	const struct steady_cycle *cycle = &disk->cycle;

	/* A sweep that keeps its pace has left time for a newcomer. */
	if (now + cycle->left_ns + disk->budget.margin_ns <= cycle->end_ns)
		return true;
	return steady_cycle_spare_ns(disk, STEADY_LAG_FIRST, now) >
	       (s64)(START_ACCESSES * disk->estimate.random_ns);
}

s64 steady_cycle_ahead_ns(const struct steady_cycle *cycle, u64 now)
{
	u64 left = cycle->left_ns ? steady_scale(cycle->pace_ns, cycle->left_ns, cycle->work_ns) : 0;

	return cycle->start_ns + cycle->pace_ns - left - now;
}

s64 steady_cycle_slice_ns(const struct steady_cycle *cycle)
{
	if (cycle->pace_ns <= cycle->work_ns)
		return 0;
	return steady_scale(STEADY_ROUND_NS, cycle->pace_ns - cycle->work_ns, cycle->pace_ns);
}

static void steady_cycle_begin(struct steady_disk *disk, u64 now)
{
	struct steady_cycle *cycle = &disk->cycle;
	u64 guard;

	/* A late cycle is made up for by the next, unless the disk was away for long. */
	cycle->length_ns = disk->books.length_ns;
	if (now - cycle->end_ns > cycle->length_ns)
		cycle->end_ns = now;
	cycle->start_ns = now;
	cycle->end_ns += cycle->length_ns;
	steady_plan_sweep(disk, now);

	/* The pace leaves the margin, and a newcomer's detour at the very end. */
	guard = disk->budget.margin_ns + 4 * disk->estimate.random_ns;
	cycle->pace_ns = steady_excess(cycle->end_ns, now + guard);
	cycle->work_ns = cycle->left_ns;
	cycle->prompt_left_ns = disk->budget.prompt_ns;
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

static void steady_cycle_end(struct steady_disk *disk, u64 now)
{
	struct steady_cycle *cycle = &disk->cycle;
	u64 share = steady_share_ns(&disk->terms, cycle->length_ns);
	s64 slack = cycle->length_ns - share - cycle->stream_ns;
	struct steady_stream *stream;

	trace_steady_cycle(disk->devt, cycle->count, cycle->streams, cycle->stream_ns,
			   cycle->best_effort_ns, slack, steady_gauge_percent(&disk->health.gauge));

	if (cycle->best_effort_ns > max(share, steady_excess(cycle->length_ns, cycle->stream_ns) / 2))
		cycle->wanted_until_ns = now + WANTED_NS;
	cycle->read_early_ns = steady_track_read_early_ns(disk);
	list_for_each_entry(stream, &cycle->extras, turn.node)
		steady_window_hasten(stream);

	steady_health_end_cycle(disk, now);
	cycle->slack_last_ns = slack;
	cycle->slack_least_ns = cycle->count++ ? min(cycle->slack_least_ns, slack) : slack;
	steady_cycle_fold_times(cycle);
}

static void steady_cycle_check_deadlines(struct steady_cycle *cycle, u64 now)
{
	struct steady_stream *stream;

	list_for_each_entry(stream, &cycle->serving, turn.node)
		steady_deadline_check(stream, now);
	list_for_each_entry(stream, &cycle->extras, turn.node)
		steady_deadline_check(stream, now);

	if (now > cycle->end_ns) {
		list_for_each_entry(stream, &cycle->waiting, plan.node)
			steady_deadline_check(stream, now);
	}
}

static void steady_cycle_arm(struct steady_cycle *cycle, u64 now)
{
	u64 delay = now < cycle->end_ns ? min_t(u64, cycle->end_ns - now, TICK_NS) : 0;

	mod_delayed_work(steady_clock_wq, &cycle->tick, max(nsecs_to_jiffies(delay), 1UL));
}

/* Spreads the resting streams' work over the first half of the cycle. */
static void steady_cycle_wake_resting(struct steady_cycle *cycle)
{
	u64 count = 1 + div64_u64(2ULL * TICK_NS * cycle->rests, cycle->length_ns);
	struct steady_stream *stream, *next;

	list_for_each_entry_safe(stream, next, &cycle->resting, plan.node) {
		if (!count--)
			break;
		list_del_init(&stream->plan.node);
		steady_feeder_wake(stream);
	}
}

static bool steady_cycle_is_over(const struct steady_disk *disk, u64 now)
{
	return steady_disk_has_streams(disk) && now >= disk->cycle.end_ns &&
	       list_empty(&disk->cycle.waiting);
}

static void steady_cycle_go_on(struct steady_disk *disk, u64 now)
{
	steady_cycle_feed(disk, now);
	if (disk->held)
		steady_disk_run(disk);
	steady_cycle_arm(&disk->cycle, now);
}

static void steady_cycle_turn_over(struct steady_disk *disk)
{
	struct steady_scene scene;
	bool over;
	u64 now;

	/* While we waited for the mutex, the streams may all have gone. */
	mutex_lock(&steady_admission_mutex);
	spin_lock_irq(&disk->lock);
	now = ktime_get_ns();
	over = steady_cycle_is_over(disk, now);
	if (over)
		steady_cycle_end(disk, now);
	spin_unlock_irq(&disk->lock);

	if (over) {
		scene = steady_scene(disk);
		steady_books_cycle(&disk->books, &scene);

		now = steady_roster_lock(disk);
		steady_cycle_begin(disk, now);
		steady_cycle_go_on(disk, now);
		spin_unlock_irq(&disk->lock);
	}
	mutex_unlock(&steady_admission_mutex);
}

static void steady_cycle_tick(struct work_struct *work)
{
	struct steady_disk *disk = container_of(work, struct steady_disk, cycle.tick.work);
	struct steady_cycle *cycle = &disk->cycle;
	struct steady_stream *stream, *next;
	bool over, strays;
	u64 now;

	if (steady_is_asleep()) {
		queue_delayed_work(steady_clock_wq, &cycle->tick, nsecs_to_jiffies(TICK_NS));
		return;
	}

	spin_lock_irq(&disk->lock);
	now = ktime_get_ns();
	if (steady_disk_has_streams(disk)) {
		steady_dispatch_update(disk, now);
		list_for_each_entry_safe(stream, next, &cycle->watched, reader.watch_node) {
			if (stream->demand.follows)
				steady_leg_alert(stream, now);
			else
				steady_window_follow(stream, now);
		}
		steady_blockers_tick(disk, now);
		steady_stalls_tick(disk, now);
		steady_cycle_check_deadlines(cycle, now);
		steady_commit_tick(disk, now);
		steady_health_tick(disk, now);
		steady_cycle_wake_resting(cycle);
		if (now >= cycle->review_ns)
			steady_plan_review(cycle, now);
		steady_cycle_go_on(disk, now);
	}
	over = steady_cycle_is_over(disk, now);
	strays = !list_empty(&cycle->strays);
	spin_unlock_irq(&disk->lock);

	if (strays)
		steady_track_readmit(disk);
	if (over)
		steady_cycle_turn_over(disk);
}

void steady_cycle_start(struct steady_disk *disk, u64 now)
{
	struct steady_cycle *cycle = &disk->cycle;

	lockdep_assert_held(&disk->lock);

	steady_dispatch_update(disk, now);
	disk->dispatch.owed_ns = 0;
	disk->health.catching_up = 0;

	steady_cycle_fold_times(cycle);
	cycle->last_starts_ns = 0;
	cycle->read_early_ns = 0;
	cycle->end_ns = now;
	steady_cycle_begin(disk, now);
	steady_cycle_arm(cycle, now);
}

void steady_cycle_adjust(struct steady_disk *disk, u64 now)
{
	struct steady_cycle *cycle = &disk->cycle;
	u64 cut = steady_excess(cycle->end_ns, now + disk->books.length_ns);

	lockdep_assert_held(&disk->lock);

	/* Buffers have shrunk with the cycle, and no longer last to this one's end. */
	cycle->end_ns -= cut;
	cycle->length_ns -= cut;
	cycle->pace_ns = steady_excess(cycle->pace_ns, cut);
}

void steady_cycle_init(struct steady_cycle *cycle)
{
	INIT_DELAYED_WORK(&cycle->tick, steady_cycle_tick);
	INIT_LIST_HEAD(&cycle->waiting);
	INIT_LIST_HEAD(&cycle->resting);
	INIT_LIST_HEAD(&cycle->serving);
	INIT_LIST_HEAD(&cycle->extras);
	INIT_LIST_HEAD(&cycle->watched);
	INIT_LIST_HEAD(&cycle->strays);
	INIT_LIST_HEAD(&cycle->stalled);
}
