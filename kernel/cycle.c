// SPDX-License-Identifier: GPL-2.0
/*
 * Cycles, and the sweep in each.
 *
 * A cycle begins by sorting the streams by the place of their next IO. Each
 * then has one turn, in which it moves a cycle's worth of its rate. The sweep
 * always runs in the same direction, so a stream's turns come about a cycle
 * apart, and its second cycle of buffer is mostly in reserve.
 *
 * A turn is due by the end of the cycle. If the stream's buffer lasts longer,
 * the turn may be later by as much as the next cycle has unreserved, since that
 * cycle can then make up for it. This is what lets a newcomer in at once on a
 * full disk.
 */
#include <linux/list_sort.h>

#include "disk.h"
#include "stream.h"
#include "trace.h"

#define TICK_NS			(20 * NSEC_PER_MSEC)

/* Streams that prepare IO at a time. Each holds a few tags and locked folios. */
#define SWEEP_AHEAD		4
#define EXTRAS_AHEAD		2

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
		live += !steady_turn_is_blocked(stream, now);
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
		if (!list_empty(&stream->turn.queue))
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

s64 steady_cycle_spare_ns(struct steady_disk *disk, u64 now)
{
	struct steady_cycle *cycle = &disk->cycle;
	u64 done_ns = steady_flight_now(&disk->flight, now) + cycle->left_ns +
		      disk->budget.margin_ns + steady_cycle_prompt_ns(disk, now);
	struct steady_stream *stream;

	list_for_each_entry(stream, &cycle->serving, turn.node) {
		if (!steady_turn_is_blocked(stream, now))
			return stream->turn.finish_by_ns - done_ns;
	}

	stream = list_first_entry_or_null(&cycle->waiting, struct steady_stream, plan.node);
	return stream ? stream->plan.finish_by_ns - done_ns : S64_MAX;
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

static int steady_cycle_compare(void *priv, const struct list_head *a, const struct list_head *b)
{
	return list_entry(a, struct steady_stream, plan.node)->plan.sector >
	       list_entry(b, struct steady_stream, plan.node)->plan.sector;
}

/* Gives each stream the time by which the whole sweep must end, for its sake or a later one's. */
static void steady_cycle_set_deadlines(struct steady_disk *disk)
{
	struct steady_cycle *cycle = &disk->cycle;
	u64 credit = steady_excess(disk->terms.cycle_ns, disk->budget.reserved_ns);
	u64 finish_by = cycle->end_ns + credit, after = 0;
	struct steady_stream *stream;

	list_for_each_entry_reverse(stream, &cycle->waiting, plan.node) {
		u64 due = clamp(stream->plan.due_ns, cycle->end_ns, cycle->end_ns + credit);

		finish_by = min(finish_by, due + after);
		stream->plan.finish_by_ns = finish_by;
		after += stream->plan.time_ns;
	}
	cycle->left_ns += after;
}

static void steady_cycle_plan(struct steady_disk *disk, u64 now)
{
	struct steady_cycle *cycle = &disk->cycle;
	struct steady_stream *stream;
	u64 guard;

	/* Buffers must be filled for a longer cycle before one can run. */
	cycle->length_ns = min(cycle->fill_ns, disk->terms.cycle_ns);
	cycle->fill_ns = disk->terms.cycle_ns;

	/* A late cycle is made up for by the next, unless the disk was away for long. */
	if (now - cycle->end_ns > cycle->length_ns / 2)
		cycle->end_ns = now;
	cycle->streams = 0;
	cycle->start_ns = now;
	cycle->end_ns += cycle->length_ns;

	list_for_each_entry(stream, &disk->streams, node) {
		steady_turn_plan(stream, now);
		cycle->streams++;
		list_add_tail(&stream->plan.node, &cycle->waiting);
	}
	list_sort(NULL, &cycle->waiting, steady_cycle_compare);
	steady_cycle_set_deadlines(disk);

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
	cycle->stream_ns = 0;
	cycle->best_effort_ns = 0;
}

static void steady_cycle_end(struct steady_disk *disk)
{
	struct steady_cycle *cycle = &disk->cycle;
	s64 slack = cycle->length_ns - steady_share_ns(&disk->terms, cycle->length_ns) -
		    cycle->stream_ns;

	trace_steady_cycle(disk->devt, cycle->count, cycle->streams, cycle->stream_ns,
			   cycle->best_effort_ns, slack);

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

static void steady_cycle_tick(struct work_struct *work)
{
	struct steady_disk *disk = container_of(work, struct steady_disk, cycle.tick.work);
	struct steady_cycle *cycle = &disk->cycle;
	struct steady_stream *stream, *next;
	u64 now;

	spin_lock_irq(&disk->lock);
	if (!steady_disk_has_streams(disk))
		goto unlock;

	now = ktime_get_ns();
	steady_dispatch_update(disk, now);
	list_for_each_entry_safe(stream, next, &cycle->watched, reader.watch_node)
		steady_window_follow(stream, now);
	steady_cycle_check_deadlines(cycle, now);
	steady_commit_tick(disk, now);

	if (now >= cycle->end_ns && list_empty(&cycle->waiting)) {
		steady_cycle_end(disk);
		steady_cycle_plan(disk, now);
	}

	steady_cycle_feed(disk, now);
	if (disk->held)
		steady_disk_run(disk);
	steady_cycle_arm(cycle, now);
unlock:
	spin_unlock_irq(&disk->lock);
}

void steady_cycle_start(struct steady_disk *disk, u64 now)
{
	struct steady_cycle *cycle = &disk->cycle;

	lockdep_assert_held(&disk->lock);

	steady_dispatch_update(disk, now);
	disk->dispatch.owed_ns = 0;

	steady_cycle_fold_times(cycle);
	cycle->fill_ns = disk->terms.cycle_ns;
	cycle->end_ns = now;
	steady_cycle_plan(disk, now);
	steady_cycle_arm(cycle, now);
}

void steady_cycle_adjust(struct steady_disk *disk, u64 now)
{
	struct steady_cycle *cycle = &disk->cycle;
	u64 length = disk->terms.cycle_ns;

	lockdep_assert_held(&disk->lock);

	/* Buffers have shrunk with the cycle, and no longer last to this one's end. */
	cycle->fill_ns = min(cycle->fill_ns, length);
	if (cycle->end_ns > now + length) {
		cycle->length_ns = steady_excess(cycle->length_ns, cycle->end_ns - now - length);
		cycle->end_ns = now + length;
		cycle->pace_ns = 0;
	}
}

void steady_cycle_init(struct steady_cycle *cycle)
{
	INIT_DELAYED_WORK(&cycle->tick, steady_cycle_tick);
	INIT_LIST_HEAD(&cycle->waiting);
	INIT_LIST_HEAD(&cycle->serving);
	INIT_LIST_HEAD(&cycle->extras);
	INIT_LIST_HEAD(&cycle->watched);
}
