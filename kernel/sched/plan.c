// SPDX-License-Identifier: GPL-2.0
/*
 * Planning a sweep: how large each turn is, and in which order they come.
 *
 * The admission state has picked the streams. A turn moves what its stream has earned since
 * the last, which leaves a reader's buffer lasting to the end of the cycle of the
 * next. Streams with schedules get that much of their schedules. What is left of
 * the streams' part of the cycle reads on for them, all up to one moment of play,
 * so that the data which is due first is read first.
 *
 * The order is that of the disk. A stream's turns then come about a period apart,
 * and the last cycle of its buffer stays in reserve. One that has no reserve, in a
 * sweep that is late, is taken out of order. Newcomers can make a sweep late while it
 * runs, so that is looked at again in each part of the cycle.
 */
#include <linux/list_sort.h>

#include "sched/api.h"

/* A reader can save up this many turns. */
#define ALLOWANCE_TURNS		3

/* A turn is planned to come this many parts of a cycle before it is due. */
#define CYCLE_PARTS		8
#define LEAD_PARTS		4

#define HORIZON_BISECTIONS	8

/* For each stream, whether or not it has a turn. */
static void steady_plan_renew(struct steady_stream *stream, u64 now)
{
	const struct steady_disk *disk = stream->disk;
	struct steady_plan *plan = &stream->plan;
	u64 cycle_ns = disk->params.cycle_ns;

	stream->cycles++;
	plan->wait = stream->reservation.wait;
	plan->time_ns = 0;

	/* A reader fills its buffer for the cycles to come; a writer has only what has passed. */
	if (stream->demand.writes)
		cycle_ns = disk->cycle.length_ns;
	plan->earned += steady_scale(steady_stream_turn_bytes(stream), cycle_ns,
				     steady_stream_period_ns(stream));

	steady_stream_op(stream, new_cycle, now);
	steady_deadline_renew(stream);
}

static void steady_plan_set_bytes(struct steady_stream *stream, u64 bytes)
{
	const struct steady_cost *cost = &stream->cost;
	const struct steady_disk *disk = stream->disk;
	u64 usual = max(cost->turn_ns, 1ULL);
	u64 time = min_t(u64, disk->estimate.access_ns[0], usual);
	struct steady_plan *plan = &stream->plan;

	/* The cost of a burst has its seek in it, and a turn without one takes no time. */
	if (stream->demand.bursts)
		time = steady_table_entry_cost_ns(&stream->table_entry, bytes);
	else if (stream->demand.scheduled)
		time += steady_table_entry_cost_ns(&stream->table_entry, bytes);
	else
		time += steady_scale(usual - time, bytes, steady_stream_turn_bytes(stream));

	plan->bytes = bytes;
	plan->time_ns = time + (stream->demand.bursts ? 0 : disk->budget.seek_ns);
	plan->peak_ns = steady_scale(cost->turn_peak_ns, max(time, usual), usual);
}

static void steady_plan_turn(struct steady_stream *stream)
{
	u64 full = steady_stream_turn_bytes(stream);
	struct steady_plan *plan = &stream->plan;

	/* A writer that has been split still has the data of its longer period. */
	if (steady_stream_is_on_schedule(stream))
		steady_plan_set_bytes(stream, 0);
	else
		steady_plan_set_bytes(stream, stream->demand.writes ? plan->earned :
								      min(plan->earned, full));

	plan->earned = 0;
	plan->allowance = min(plan->allowance + plan->bytes, ALLOWANCE_TURNS * full);
	plan->due_ns = stream->ops->turn_due_ns(stream);
}

/* What a stream with a schedule lacks, to last until @horizon_ns after its next turn's cycle. */
static u64 steady_plan_lack(const struct steady_stream *stream, u64 horizon_ns, u64 now)
{
	u64 lasts_ns = steady_excess(stream->disk->cycle.end_ns, now) +
		       steady_stream_period_ns(stream) + steady_early_ns(&stream->demand) +
		       horizon_ns;

	return stream->ops->lack_bytes(stream, lasts_ns);
}

static u64 steady_plan_lack_ns(const struct steady_cycle *cycle, u64 horizon_ns, u64 now)
{
	const struct steady_stream *stream;
	u64 time = 0;

	list_for_each_entry(stream, &cycle->waiting, plan.node) {
		if (steady_stream_is_on_schedule(stream))
			time += steady_table_entry_cost_ns(
				&stream->table_entry, steady_plan_lack(stream, horizon_ns, now));
	}
	return time;
}

/* The furthest horizon, of those that the buffers have room for, that takes only @free_ns. */
static u64 steady_plan_horizon_ns(const struct steady_disk *disk, u64 free_ns, u64 now)
{
	u64 fits = 0, beyond = disk->budget.read_ahead_ns + disk->params.cycle_ns / 2;

	if (steady_plan_lack_ns(&disk->cycle, beyond, now) <= free_ns)
		return beyond;

	for (unsigned int i = 0; i < HORIZON_BISECTIONS; i++) {
		u64 middle = (fits + beyond) / 2;

		if (steady_plan_lack_ns(&disk->cycle, middle, now) <= free_ns)
			fits = middle;
		else
			beyond = middle;
	}
	return fits;
}

static void steady_plan_schedules(struct steady_disk *disk, u64 taken_ns, u64 now)
{
	const struct steady_budget *budget = &disk->budget;
	struct steady_cycle *cycle = &disk->cycle;
	u64 usable = steady_usable_ns(&disk->params, steady_excess(cycle->end_ns, now));
	struct steady_stream *stream;
	u64 horizon;

	taken_ns += cycle->left_ns + budget->margin_ns + budget->journal_ns;
	horizon = steady_plan_horizon_ns(disk, steady_excess(usable, taken_ns), now);

	list_for_each_entry(stream, &cycle->waiting, plan.node) {
		if (!steady_stream_is_on_schedule(stream))
			continue;
		steady_plan_set_bytes(stream, steady_plan_lack(stream, horizon, now));
		stream->plan.allowance = stream->plan.bytes;
	}
}

static void steady_plan_resize(struct steady_stream *stream, u64 bytes)
{
	struct steady_cycle *cycle = &stream->disk->cycle;

	cycle->left_ns -= stream->plan.time_ns;
	steady_plan_set_bytes(stream, bytes);
	cycle->left_ns += stream->plan.time_ns;
}

/* Readers' turns grow, up to twofold, into the time that the cycle has left. */
static void steady_plan_catch_up(struct steady_disk *disk, u64 now)
{
	const struct steady_budget *budget = &disk->budget;
	struct steady_cycle *cycle = &disk->cycle;
	u64 access = cycle->streams * (disk->estimate.access_ns[0] + budget->seek_ns);
	u64 transfer = steady_excess(cycle->left_ns, access) + 1;
	u64 free = steady_excess(cycle->end_ns,
				 now + cycle->left_ns + budget->margin_ns + budget->journal_ns);
	struct steady_stream *stream;

	list_for_each_entry(stream, &cycle->waiting, plan.node) {
		u64 more = steady_scale(stream->plan.bytes, min(free, transfer), transfer);

		if (!steady_stream_reads_ahead(stream))
			continue;
		stream->plan.allowance += more;
		steady_plan_resize(stream, stream->plan.bytes + more);
	}
}

void steady_plan_reprice(struct steady_cycle *cycle, u64 now)
{
	struct steady_stream *stream;
	u64 before = cycle->left_ns;

	list_for_each_entry(stream, &cycle->waiting, plan.node)
		steady_plan_resize(stream, stream->plan.bytes);

	/* As large a part of the sweep is left as before. */
	if (before)
		cycle->work_ns = steady_scale(cycle->work_ns, cycle->left_ns, before) + 1;
	steady_plan_review(cycle, now);
}

static int steady_plan_compare(void *priv, const struct list_head *a, const struct list_head *b)
{
	const struct steady_plan *first = list_entry(a, struct steady_plan, node);
	const struct steady_plan *second = list_entry(b, struct steady_plan, node);

	if (first->part != second->part)
		return first->part > second->part;
	return first->sector > second->sector;
}

static void steady_plan_order(struct steady_cycle *cycle, u64 part_ns, u64 now)
{
	struct steady_stream *stream;
	u64 time = cycle->left_ns;
	bool urgent = false;

	/*
	 * The lead is added here and not taken from the deadlines. Turns that have used
	 * theirs up would all be in one part, where each new one could pass the most urgent.
	 */
	time += LEAD_PARTS * part_ns;
	list_for_each_entry(stream, &cycle->waiting, plan.node)
		time -= stream->plan.time_ns;

	/* A direct stream's IO comes when its program sends it, wherever its turn is. */
	list_for_each_entry(stream, &cycle->waiting, plan.node) {
		u64 latest = steady_excess(stream->plan.due_ns, now);

		/* No reader is at fault for a buffer that the disk has let run low. */
		if (stream->disk->health.catching_up && stream->ops->empty_ns)
			latest = min(latest, steady_excess(stream->ops->empty_ns(stream), now));

		time += stream->plan.time_ns;
		if (stream->demand.direct || steady_stream_is_statistical(stream))
			latest = time;
		urgent |= latest < time;
		stream->plan.part = div64_u64(min(latest, time), part_ns);
	}

	if (urgent)
		list_sort(NULL, &cycle->waiting, steady_plan_compare);
}

static void steady_plan_deadlines(struct steady_cycle *cycle)
{
	u64 finish_by = S64_MAX, after = 0;
	struct steady_stream *stream;

	list_for_each_entry_reverse(stream, &cycle->waiting, plan.node) {
		finish_by = min(finish_by, stream->plan.due_ns + after);
		stream->plan.finish_by_ns = finish_by;
		after += stream->plan.time_ns;
	}

	list_for_each_entry_reverse(stream, &cycle->serving, turn.node) {
		struct steady_turn *turn = &stream->turn;

		finish_by = min(finish_by, turn->due_ns + after);
		turn->finish_by_ns = finish_by;
		after += steady_excess(turn->planned_ns, turn->used_ns);
	}
}

void steady_plan_review(struct steady_cycle *cycle, u64 now)
{
	u64 part_ns = max(cycle->length_ns / CYCLE_PARTS, 1ULL);

	steady_plan_order(cycle, part_ns, now);
	steady_plan_deadlines(cycle);
	cycle->review_ns = now + part_ns;
}

void steady_plan_sweep(struct steady_disk *disk, u64 now)
{
	struct steady_cycle *cycle = &disk->cycle;
	struct steady_stream *stream;
	bool schedules = false;
	u64 taken_ns = 0;

	lockdep_assert_held(&disk->mutex);
	lockdep_assert_held(&disk->lock);

	cycle->streams = 0;
	cycle->rests = 0;
	list_for_each_entry(stream, &disk->streams, node) {
		list_del_init(&stream->plan.node);
		steady_plan_renew(stream, now);

		if (stream->reservation.picked) {
			steady_plan_turn(stream);
			stream->plan.part = 0;
			taken_ns += stream->plan.time_ns;
			schedules |= steady_stream_is_on_schedule(stream);
			list_add_tail(&stream->plan.node, &cycle->waiting);
			cycle->streams++;
		} else if (steady_stream_reads_ahead(stream)) {
			list_add_tail(&stream->plan.node, &cycle->resting);
			cycle->rests++;
		}
	}

	if (schedules)
		steady_plan_schedules(disk, taken_ns, now);

	list_for_each_entry(stream, &cycle->waiting, plan.node)
		cycle->left_ns += stream->plan.time_ns;
	if (disk->health.catching_up)
		steady_plan_catch_up(disk, now);
	list_sort(NULL, &cycle->waiting, steady_plan_compare);
	steady_plan_review(cycle, now);
}
