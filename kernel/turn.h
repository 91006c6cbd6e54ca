/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_TURN_H
#define STEADY_TURN_H

#include "request.h"

/* The disk waits this long for a feeder before it takes it to be blocked. */
#define STEADY_FEEDER_PATIENCE_NS	(5 * NSEC_PER_MSEC)

/**
 * struct steady_plan - a stream's place in the current cycle
 * @node: in the cycle's waiting list, until its turn begins
 * @sector: where its next IO is likely to be
 * @bytes: the size of its turn
 * @time_ns: the predicted time of that
 * @due_ns: its deadline when the cycle began
 * @finish_by_ns: see steady_cycle_set_deadlines()
 * @allowance: bytes that its turns may read; what a paused reader left is kept for a while
 * @starts: how often it may still jump and be served at once
 */
struct steady_plan {
	struct list_head node;
	sector_t sector;
	u64 bytes;
	u64 time_ns;
	u64 due_ns;
	u64 finish_by_ns;
	u64 allowance;
	unsigned int starts;
};

/**
 * struct steady_chunk - a piece of the file for the feeder to read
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
 * @fed: the file has been read, or asked for, from the reader up to here
 * @first_end: the first bytes of its last start reach up to here
 * @first_bytes: still to be fed in the first lane
 * @sweep_bytes: in this turn
 * @extra_bytes: in slack; a chunk counts against all three
 * @chunk: what the feeder is working on; written only by the feeder
 * @queue: its requests that wait for @lane
 * @requests: all of its requests that are not finished
 * @request_bytes: their size
 * @in_flight: those of them that the disk has
 * @progress_ns: when its feeder or the disk last got on
 * @planned_ns: the predicted time of this turn
 * @used_ns: its measured time so far
 * @limit_ns: the time after which its rest is put off into slack
 * @due_ns: the plan's
 * @finish_by_ns: the plan's
 */
struct steady_turn {
	struct list_head node;
	enum steady_lane lane;
	bool called;
	u64 fed;
	u64 first_end;
	u64 first_bytes;
	u64 sweep_bytes;
	u64 extra_bytes;
	struct steady_chunk chunk;
	struct list_head queue;
	unsigned int requests;
	u64 request_bytes;
	unsigned int in_flight;
	u64 progress_ns;
	u64 planned_ns;
	u64 used_ns;
	u64 limit_ns;
	u64 due_ns;
	u64 finish_by_ns;
};

struct steady_stream;

/* All calls but the first need the disk's lock. */
void steady_turn_init(struct steady_stream *stream);

/* Fills the buffer from the reader's position: the first bytes next, the rest in slack. */
void steady_turn_start(struct steady_stream *stream, u64 now);

/* Gives up what lies beyond a window that may have shrunk. */
void steady_turn_resize(struct steady_stream *stream, u64 now);

/* Takes the stream out of the cycle. Its requests become best effort. */
void steady_turn_stop(struct steady_stream *stream);

/* Looks where the reader is, and starts again there if it has jumped. */
void steady_turn_follow(struct steady_stream *stream, u64 now);

/* For the cycle. */
void steady_turn_plan(struct steady_stream *stream, u64 now);
void steady_turn_begin(struct steady_stream *stream, u64 now);
void steady_turn_call(struct steady_stream *stream, u64 now);
bool steady_turn_is_feeding(const struct steady_stream *stream);
bool steady_turn_is_blocked(const struct steady_stream *stream, u64 now);

/* For the feeder: the next chunk if any, and how far it got with it. */
bool steady_turn_next_chunk(struct steady_stream *stream, u64 now);
void steady_turn_end_chunk(struct steady_stream *stream, u64 reached, u64 now);

/* For the elevator. */
void steady_turn_add(struct steady_stream *stream, struct request *rq, bool first, u64 now);
struct request *steady_turn_take(struct steady_stream *stream);
void steady_turn_finish(struct steady_stream *stream, struct request *rq, u64 time_ns, u64 now);

/* The size of the IO with which the stream starts. */
u64 steady_turn_first_bytes(const struct steady_stream *stream);

/* The offset up to which the reader's data is in memory. */
u64 steady_turn_ready(const struct steady_stream *stream);

#endif
