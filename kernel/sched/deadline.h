/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SCHED_DEADLINE_H
#define STEADY_SCHED_DEADLINE_H

#include <linux/types.h>

/**
 * struct steady_deadline - when a stream needs its data, and how often that failed
 * @since_ns: a time at which the reader was seen, or direct IO last got on
 * @position: where it was then
 * @earliest_ns: nothing is due before this
 * @promised_ns: what its last turn read lasts a reader that keeps to its rate until then
 * @followers_ns: when the other disks of a stack must have done their part; they read it unlocked
 * @dry: the reader was at the end of its buffer when this cycle began
 * @has_stalled: it has missed or run dry since the disk fell behind
 * @missed: a miss has been counted in this cycle
 * @misses: in all
 * @turns: turns whose slack was noted
 * @slack_last_ns: of the last of them
 * @slack_least_ns: of any
 */
struct steady_deadline {
	u64 since_ns;
	u64 position;
	u64 earliest_ns;
	u64 promised_ns;
	u64 followers_ns;
	bool dry;
	bool has_stalled;
	bool missed;
	u64 misses;
	u64 turns;
	s64 slack_last_ns;
	s64 slack_least_ns;
};

struct steady_stream;

/* All calls need the disk's lock. */

/* When a reader's buffer runs out, even if that is its own doing. */
u64 steady_deadline_empty_ns(const struct steady_stream *stream);

/* When the stream's next turn should be over. */
u64 steady_deadline_turn_ns(const struct steady_stream *stream);

/* Its IO has begun, or a request has finished. */
void steady_deadline_note_progress(struct steady_stream *stream, u64 now);

/* The reader starts anew, and is served @at_once or by its next turn. */
void steady_deadline_restart(struct steady_stream *stream, bool at_once, u64 now);

/* A write stream's bound has been lowered. That is not held against data from before. */
void steady_deadline_tighten(struct steady_stream *stream, u64 now);

/* A cycle begins, in which the stream may be @picked, and still be @owed data of the last. */
void steady_deadline_renew(struct steady_stream *stream, bool picked, bool owed, u64 now);

/* The stream has all that it was owed before this cycle. */
void steady_deadline_met(struct steady_stream *stream);

/* A number that rises when the stream gets what it waits for; U64_MAX if it waits for nothing. */
u64 steady_deadline_progress(const struct steady_stream *stream);

/* Count a miss if the data that the stream waits for is late, or now must be. */
void steady_deadline_check(struct steady_stream *stream, u64 now);
void steady_deadline_fell_short(struct steady_stream *stream, u64 now);

void steady_deadline_note_slack(struct steady_stream *stream, u64 due_ns, u64 now);

#endif
