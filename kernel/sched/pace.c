// SPDX-License-Identifier: GPL-2.0
/*
 * How the sweep stands against its streams' deadlines, and against its pace. Nothing here
 * changes anything.
 *
 * A turn is due by the end of the cycle. If the stream's buffer lasts longer,
 * the turn may be later by as much as the next cycle has unreserved, since that
 * cycle can then make up for it. For a few purposes it may be later still; see
 * &enum steady_lag. This is what lets a newcomer in at once on a full disk.
 */
#include "sched/api.h"

/* For each eighth less of lag, work stops this part of a cycle short of a deadline. */
#define LAG_ROOM_DIVISOR	40
/* A start takes about as long as this many random accesses: two detours, and their data. */
#define START_ACCESSES		6

/*
 * In a crowd of newcomers, first bytes may still wait for spare time when the turn comes.
 * They keep their place among the others' first bytes, and go with whichever lane is sooner.
 */
struct request *steady_turn_next(const struct steady_stream *stream)
{
	struct request *rq;

	if (stream->turn.lane == STEADY_LANE_SWEEP && stream->turn.waited_for) {
		list_for_each_entry(rq, &stream->disk->dispatch.startup, queuelist) {
			if (steady_rq(rq)->stream == stream)
				return rq;
		}
	}
	return steady_rq_first(&stream->turn.queue);
}

bool steady_turn_is_blocked(const struct steady_stream *stream, u64 now)
{
	const struct steady_turn *turn = &stream->turn;

	return !steady_turn_next(stream) && !turn->in_flight &&
	       now - turn->progress_ns >= STEADY_WORKER_PATIENCE_NS;
}

bool steady_turn_is_urgent(const struct steady_stream *stream)
{
	const struct steady_stream *primary = stream->primary;

	/* A secondary looks without the primary's lock, and may be wrong for one request. */
	return data_race(primary->turn.starting && primary->ops->is_urgent(primary));
}

bool steady_cycle_is_waited_for(const struct steady_cycle *cycle)
{
	const struct steady_stream *stream;

	list_for_each_entry(stream, &cycle->serving, turn.node) {
		if (stream->turn.waited_for)
			return true;
	}
	return false;
}

bool steady_cycle_is_urgent(const struct steady_cycle *cycle)
{
	const struct steady_stream *stream;

	list_for_each_entry(stream, &cycle->serving, turn.node) {
		if (steady_turn_is_urgent(stream))
			return true;
	}
	return false;
}

/* What the journal lane may still take before the cycle ends. */
static u64 steady_cycle_journal_ns(const struct steady_disk *disk, u64 now)
{
	const struct steady_cycle *cycle = &disk->cycle;

	if (!cycle->journal_left_ns)
		return 0;
	return min(cycle->journal_left_ns,
		   steady_scale(disk->budget.journal_ns, steady_excess(cycle->end_ns, now),
				disk->params.cycle_ns));
}

/* When the rest of the sweep must end for its streams' sake, or 0 if nothing is left. */
static u64 steady_cycle_finish_by_ns(const struct steady_cycle *cycle, u64 now)
{
	const struct steady_stream *stream;

	list_for_each_entry(stream, &cycle->serving, turn.node) {
		if (!steady_turn_is_blocked(stream, now))
			return stream->turn.finish_by_ns;
	}

	if (list_empty(&cycle->waiting))
		return 0;
	return list_first_entry(&cycle->waiting, struct steady_plan, node)->finish_by_ns;
}

s64 steady_cycle_spare_ns(const struct steady_disk *disk, enum steady_lag lag, u64 now)
{
	const struct steady_cycle *cycle = &disk->cycle;
	u64 finish_by = steady_cycle_finish_by_ns(cycle, now);
	u64 reserved = min(disk->budget.reserved_ns, cycle->length_ns);
	u64 latest = cycle->end_ns + cycle->length_ns - reserved + reserved * lag / 8;

	if (!finish_by)
		return S64_MAX;

	finish_by -= (STEADY_LAG_MAX - lag) * (cycle->length_ns / LAG_ROOM_DIVISOR);
	return min(finish_by, latest) - steady_inflight_now(&disk->inflight, now) - cycle->left_ns -
	       disk->budget.margin_ns - steady_cycle_journal_ns(disk, now);
}

bool steady_cycle_can_start(const struct steady_disk *disk, u64 now)
{
	const struct steady_cycle *cycle = &disk->cycle;

	/* A sweep that keeps its pace has left time for a newcomer. */
	if (now + cycle->left_ns + disk->budget.margin_ns <= cycle->end_ns)
		return true;
	return steady_cycle_spare_ns(disk, STEADY_LAG_STARTUP, now) >
	       (s64)(START_ACCESSES * disk->estimate.random_ns);
}

s64 steady_cycle_ahead_ns(const struct steady_cycle *cycle, u64 now)
{
	u64 left = cycle->left_ns ? steady_scale(cycle->pace_ns, cycle->left_ns, cycle->work_ns) :
				    0;

	return cycle->start_ns + cycle->pace_ns - left - now;
}

s64 steady_cycle_slice_ns(const struct steady_cycle *cycle)
{
	if (cycle->pace_ns <= cycle->work_ns)
		return 0;
	return steady_scale(STEADY_ROUND_NS, cycle->pace_ns - cycle->work_ns, cycle->pace_ns);
}
