/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SCHED_TURN_H
#define STEADY_SCHED_TURN_H

#include "core/request.h"

/* The disk waits this long for a feeder before it takes it to be blocked. */
#define STEADY_FEEDER_PATIENCE_NS	(5 * NSEC_PER_MSEC)

/**
 * struct steady_chunk - a piece of the file for the feeder to read or write
 * @start: its first byte
 * @end: the byte after its last
 * @lane: for its requests; STEADY_LANE_NONE for no chunk
 */
struct steady_chunk {
	u64 start;
	u64 end;
	enum steady_lane lane;
};

/**
 * struct steady_turn - the IO that a stream is doing or waiting to do
 * @node: in the cycle's serving or extras list
 * @lane: which of the two, or STEADY_LANE_NONE
 * @called: it is near enough to the list's head for its feeder to work
 * @pressed: it has just started, or somebody waits for its IO; the sweep does not dawdle
 * @done: it has met its goals, but other disks may not have done their part
 * @first_bytes: still to be fed at once
 * @sweep_bytes: in this turn
 * @extra_bytes: in slack; a chunk counts against all three
 * @chunk: what the feeder is working on; written only by the feeder
 * @queue: its requests that wait for @lane
 * @parked: those that wait for its next turn, and count for nothing below
 * @requests: all of its requests that are not finished
 * @request_bytes: their size
 * @in_flight: those of them that the disk has
 * @progress_ns: when its feeder or the disk last got on
 * @planned_ns: the predicted time of this turn
 * @used_ns: its measured time so far
 * @used_bytes: and size
 * @limit_ns: the time after which its rest is put off into slack
 * @due_ns: the plan's
 * @finish_by_ns: the plan's
 */
struct steady_turn {
	struct list_head node;
	enum steady_lane lane;
	bool called;
	bool pressed;
	bool done;
	u64 first_bytes;
	u64 sweep_bytes;
	u64 extra_bytes;
	struct steady_chunk chunk;
	struct list_head queue;
	struct list_head parked;
	unsigned int requests;
	u64 request_bytes;
	unsigned int in_flight;
	u64 progress_ns;
	u64 planned_ns;
	u64 used_ns;
	u64 used_bytes;
	u64 limit_ns;
	u64 due_ns;
	u64 finish_by_ns;
};

struct steady_stream;

/* All calls but the first need the disk's lock. */
void steady_turn_init(struct steady_stream *stream);

/* Moves the stream on to whatever its state now calls for. */
void steady_turn_settle(struct steady_stream *stream, u64 now);

/* Somebody is about to wait for what the stream has sent. */
void steady_turn_press(struct steady_stream *stream, u64 now);

/* Moves what a write stream has sent to the prompt lane, where it needs no spare time. */
void steady_turn_promote(struct steady_stream *stream, u64 now);

/* Has a write stream's data written now, outside its turn. */
void steady_turn_hurry(struct steady_stream *stream, u64 now);

/* Takes the stream out of the cycle. Its requests become best effort. */
void steady_turn_stop(struct steady_stream *stream, u64 now);

/* For the cycle. */
void steady_turn_begin(struct steady_stream *stream, u64 now);
void steady_turn_call(struct steady_stream *stream, u64 now);
bool steady_turn_is_starting(const struct steady_stream *stream);
bool steady_turn_is_feeding(const struct steady_stream *stream);
struct request *steady_turn_next(const struct steady_stream *stream);
bool steady_turn_is_blocked(const struct steady_stream *stream, u64 now);

/* For the feeder: the bytes that it should feed now, and their lane or STEADY_LANE_NONE. */
u64 steady_turn_goal(const struct steady_stream *stream, enum steady_lane *lane);
void steady_turn_count_chunk(struct steady_stream *stream);
void steady_turn_drop_goals(struct steady_turn *turn);

/* For the elevator. A request of any @lane but the first and the prompt one joins the queue. */
void steady_turn_add(struct steady_stream *stream, struct request *rq, enum steady_lane lane,
		     u64 now);
void steady_turn_park(struct steady_stream *stream, struct request *rq);
void steady_turn_unpark(struct steady_stream *stream, u64 now);
struct request *steady_turn_take(struct steady_stream *stream);
void steady_turn_count_done(struct steady_stream *stream, u64 bytes);
void steady_turn_finish(struct steady_stream *stream, struct request *rq, u64 time_ns, u64 now);

#endif
