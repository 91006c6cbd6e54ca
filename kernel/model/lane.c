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
 * owed. The first of these rules that applies is followed:
 *
 *    1. A lane that has waited for a second goes, however late the disk is.
 *    2. A commit that is about to be late has the disk to itself.
 *    3. An urgent stream whose turn is running goes on.
 *    4. First bytes go, if there is spare time.
 *    5. A turn that is running goes on.
 *    6. So does a stream that is running outside its turn, if there is spare time.
 *    7. The journal and late writes go, out of spare time or else their own budget.
 *    8. Best effort goes, if there is spare time and it has a light request or a slice.
 *    9. A stream goes outside its turn, if there is spare time and no turn is waited for.
 *   10. The sweep goes.
 *   11. Whatever is left goes.
 */
#include "lane.h"

#define STARVED_NS	STEADY_NS_PER_S
/* How far behind its pace the sweep may fall for the sake of light requests. */
#define LIGHT_LAG_NS	(60 * 1000000LL)

/* While the disk catches up, best effort counts as starved only once a request is overdue. */
static enum steady_lane starved_lane(const struct steady_lanes *lanes)
{
	if (lanes->startup && lanes->waited_ns[STEADY_LANE_STARTUP] > STARVED_NS)
		return STEADY_LANE_STARTUP;
	if (lanes->journal && lanes->waited_ns[STEADY_LANE_JOURNAL] > STARVED_NS)
		return STEADY_LANE_JOURNAL;
	if (lanes->slack.waits && lanes->waited_ns[STEADY_LANE_SLACK] > STARVED_NS)
		return STEADY_LANE_SLACK;
	if (lanes->waited_ns[STEADY_LANE_LIGHT] > STARVED_NS &&
	    (!lanes->catching_up || lanes->overdue))
		return lanes->best_effort;
	return STEADY_LANE_NONE;
}

static bool slack_has_time(const struct steady_lanes *lanes, enum steady_lag urgent_lag)
{
	if (lanes->slack.is_urgent)
		return lanes->has_time[urgent_lag];
	return lanes->has_time[lanes->slack.is_starting ? STEADY_LAG_OWED : STEADY_LAG_NONE];
}

static bool slack_goes_on(const struct steady_lanes *lanes)
{
	return lanes->slack.is_running && slack_has_time(lanes, STEADY_LAG_MAX);
}

/*
 * When many streams start at once, each fills its buffer while the head is there.
 * Otherwise the first of them would run dry while the last got their first bytes.
 */
static bool startup_goes(const struct steady_lanes *lanes)
{
	return lanes->startup && lanes->has_time[STEADY_LAG_STARTUP] &&
	       lanes->owed_ns < lanes->owed_max_ns &&
	       (lanes->startup_is_slacks || !slack_goes_on(lanes));
}

static bool journal_needs_budget(const struct steady_lanes *lanes)
{
	return !lanes->has_time[lanes->journal_lag] || lanes->owed_ns > lanes->owed_max_ns / 2;
}

static __s64 still_owed_ns(const struct steady_lanes *lanes)
{
	return lanes->owed_ns - lanes->in_flight_ns;
}

/* While the disk catches up, streams leave time only for overdue requests within the share. */
static bool best_effort_has_time(const struct steady_lanes *lanes)
{
	if (lanes->sweep.waits && !lanes->has_time[STEADY_LAG_OWED])
		return false;
	if (lanes->catching_up && (lanes->sweep.waits || lanes->slack.waits))
		return lanes->overdue && still_owed_ns(lanes) > 0;
	return true;
}

/* Streams that need IO soon have the first claim on slack, and none on the share. */
static bool slice_is_due(const struct steady_lanes *lanes)
{
	bool slack = !lanes->slack.waits && !lanes->sweep_is_waited_for;

	if (lanes->last.in_slice)
		return still_owed_ns(lanes) > 0 || (slack && lanes->ahead_ns > 0);
	return still_owed_ns(lanes) >= lanes->slice_owed_ns ||
	       (slack && lanes->ahead_ns > lanes->slice_ahead_ns);
}

/* Beside an urgent stream, or a sweep that is well behind, a light request needs the share. */
static bool best_effort_goes(const struct steady_lanes *lanes)
{
	bool urgent = lanes->sweep_is_urgent || lanes->slack.is_urgent;

	if (lanes->best_effort == STEADY_LANE_LIGHT &&
	    (still_owed_ns(lanes) > 0 || (!urgent && lanes->ahead_ns > -LIGHT_LAG_NS)))
		return true;
	return lanes->best_effort && slice_is_due(lanes) &&
	       (!urgent || lanes->owed_ns >= lanes->owed_max_ns);
}

static bool slack_goes(const struct steady_lanes *lanes)
{
	return lanes->slack.waits && (!lanes->sweep_is_waited_for || lanes->slack.is_urgent) &&
	       slack_has_time(lanes, STEADY_LAG_STARTUP);
}

static struct steady_choice serve(struct steady_choice choice, enum steady_lane lane)
{
	choice.lane = lane;
	return choice;
}

struct steady_choice steady_choose_lane(const struct steady_lanes *lanes)
{
	struct steady_choice choice = lanes->last;

	if (starved_lane(lanes))						/* 1 */
		return serve(choice, starved_lane(lanes));
	if (lanes->commit_needs_disk)						/* 2 */
		return serve(choice, lanes->journal ? STEADY_LANE_JOURNAL : STEADY_LANE_NONE);
	if (lanes->sweep.is_running && lanes->sweep.is_urgent)			/* 3 */
		return serve(choice, STEADY_LANE_SWEEP);
	if (startup_goes(lanes))							/* 4 */
		return serve(choice, STEADY_LANE_STARTUP);
	if (lanes->sweep.is_running)						/* 5 */
		return serve(choice, STEADY_LANE_SWEEP);
	if (slack_goes_on(lanes))						/* 6 */
		return serve(choice, STEADY_LANE_SLACK);
	if (lanes->journal) {							/* 7 */
		choice.on_budget = journal_needs_budget(lanes);
		if (!choice.on_budget || lanes->journal_is_paid)
			return serve(choice, STEADY_LANE_JOURNAL);
	}
	if (best_effort_has_time(lanes)) {					/* 8 */
		choice.in_slice = slice_is_due(lanes);
		if (best_effort_goes(lanes))
			return serve(choice, lanes->best_effort);
	}
	if (slack_goes(lanes))							/* 9 */
		return serve(choice, STEADY_LANE_SLACK);
	if (lanes->sweep.waits)							/* 10 */
		return serve(choice, STEADY_LANE_SWEEP);
	return serve(choice, lanes->slack.waits ? STEADY_LANE_SLACK :		/* 11 */
						  steady_remaining_lane(lanes));
}
