/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_MODEL_LANE_H
#define STEADY_MODEL_LANE_H

#include "arith.h"

/* The queues that a request can wait in. */
enum steady_lane {
	STEADY_LANE_NONE,
	STEADY_LANE_STARTUP,	/* the first bytes of a stream that starts or has jumped */
	STEADY_LANE_JOURNAL,	/* the journal, and writes that cannot wait for their turn */
	STEADY_LANE_SWEEP,	/* a stream's IO of this cycle */
	STEADY_LANE_SLACK,	/* a stream's IO in slack: filling a buffer, a sync, direct IO */
	STEADY_LANE_LIGHT,	/* best effort, of a task that asks for little */
	STEADY_LANE_HEAVY,	/* all other best effort */
	STEADY_LANES,
};

static inline bool steady_lane_is_best_effort(enum steady_lane lane)
{
	return lane >= STEADY_LANE_LIGHT;
}

/*
 * How late each class of IO may make the sweep. The sweep may always end as late as the next
 * cycle has unreserved time. These add that many eighths of the reserved time, which slack
 * makes up for later. Each class also stops further short of a stream's deadline than the next,
 * to leave it room.
 */
enum steady_lag {
	STEADY_LAG_NONE		= 0,
	STEADY_LAG_OWED = 2, /* the best-effort share, the journal, a newcomer's buffer */
	STEADY_LAG_STARTUP = 5, /* a newcomer's first bytes, and the urgent part of its buffer */
	STEADY_LAG_MAX		= 6,	/* that urgent part, while the head is there */
};

/**
 * struct steady_next_stream - the stream whose request the sweep or the slack lane would serve next
 * @waits: there is such a stream; if not, the rest is false
 * @is_running: the disk has begun its IO, and should not yet be interrupted
 * @is_starting: it is filling its buffer after a start or a jump
 * @is_urgent: it is starting, and its buffer would not yet last until its turn
 */
struct steady_next_stream {
	bool waits;
	bool is_running;
	bool is_starting;
	bool is_urgent;
};

/**
 * struct steady_choice - a lane, and what the next choice must remember of this one
 * @lane: the lane to serve, or STEADY_LANE_NONE to wait
 * @in_slice: best effort keeps the disk until it is owed nothing
 * @on_budget: the journal lane is served without spare time, and so from its own budget
 */
struct steady_choice {
	enum steady_lane lane;
	bool in_slice;
	bool on_budget;
};

/**
 * struct steady_lanes - all that the choice of a lane depends on
 * @last: the choice before this one
 * @waited_ns: how long each lane has waited for the disk; the light one stands for all best effort
 * @has_time: for each &enum steady_lag, whether the sweep can afford a seek away and one back
 * @startup: the startup lane has a request
 * @startup_is_slacks: that request belongs to the stream of @slack
 * @journal: the journal lane has a request
 * @journal_lag: how late that request may make the sweep
 * @journal_is_paid: it may go even when the sweep has no time for it
 * @commit_needs_disk: a commit is so near its deadline that it needs the disk to itself
 * @sweep: the next stream in its turn
 * @sweep_is_waited_for: a stream in its turn cannot wait for the pace
 * @sweep_is_urgent: a stream in its turn is urgent
 * @slack: the next stream with IO outside its turn
 * @best_effort: the lane that best effort would serve next, or STEADY_LANE_NONE
 * @overdue: a best-effort request has waited for too long
 * @catching_up: the disk has fallen behind, and streams have best effort's time
 * @owed_ns: the disk time that best effort is owed under its share; negative if it is ahead
 * @owed_max_ns: the most that it can be owed
 * @in_flight_ns: the predicted time of what the disk has, if some of that is heavy
 * @ahead_ns: how far the sweep is ahead of its pace after that; negative if it is behind
 * @slice_owed_ns: best effort gets a slice when it is owed this much
 * @slice_ahead_ns: or when the sweep is this far ahead
 */
struct steady_lanes {
	struct steady_choice last;
	__u64 waited_ns[STEADY_LANES];
	bool has_time[STEADY_LAG_MAX + 1];
	bool startup;
	bool startup_is_slacks;
	bool journal;
	enum steady_lag journal_lag;
	bool journal_is_paid;
	bool commit_needs_disk;
	struct steady_next_stream sweep;
	bool sweep_is_waited_for;
	bool sweep_is_urgent;
	struct steady_next_stream slack;
	enum steady_lane best_effort;
	bool overdue;
	bool catching_up;
	__s64 owed_ns;
	__s64 owed_max_ns;
	__s64 in_flight_ns;
	__s64 ahead_ns;
	__s64 slice_owed_ns;
	__s64 slice_ahead_ns;
};

/* Chooses the lane that a disk with streams serves next. */
struct steady_choice steady_choose_lane(const struct steady_lanes *lanes);

/* The lane to serve when no stream has IO in its turn or outside it. */
static inline enum steady_lane steady_remaining_lane(const struct steady_lanes *lanes)
{
	if (lanes->startup)
		return STEADY_LANE_STARTUP;
	return lanes->journal ? STEADY_LANE_JOURNAL : lanes->best_effort;
}

#endif
