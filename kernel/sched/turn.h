/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SCHED_TURN_H
#define STEADY_SCHED_TURN_H

#include "core/stream.h"

/* All calls but the first need the disk's lock. */
void steady_turn_init(struct steady_stream *stream);

/* Moves the stream on to whatever its state now calls for. */
void steady_turn_update(struct steady_stream *stream, u64 now);

/* Set its goals: the bytes that it is to have at once, and those that it is to have in slack. */
void steady_turn_set_first(struct steady_stream *stream, u64 bytes);
void steady_turn_set_slack(struct steady_stream *stream, u64 bytes);

/* A reader starts, and is to fill @bytes of its buffer in slack. */
void steady_turn_start(struct steady_stream *stream, u64 bytes, u64 now);

/* Somebody is about to wait for what the stream has sent. */
void steady_turn_mark_waited(struct steady_stream *stream, u64 now);

/* Moves what a write stream has sent to the journal lane, where it needs no spare time. */
void steady_turn_to_journal_lane(struct steady_stream *stream, u64 now);

/* Has a write stream's data written now, outside its turn. */
void steady_turn_flush_now(struct steady_stream *stream, u64 now);

/* Takes the stream out of the cycle. Its requests become best effort. */
void steady_turn_stop(struct steady_stream *stream, u64 now);

/* For the cycle. */
void steady_turn_begin(struct steady_stream *stream, u64 now);
void steady_turn_start_worker(struct steady_stream *stream, u64 now);
bool steady_turn_is_submitting(const struct steady_stream *stream);

/* For the worker: the bytes that it should submit now, and their lane or STEADY_LANE_NONE. */
u64 steady_turn_goal(const struct steady_stream *stream, enum steady_lane *lane);
void steady_turn_begin_chunk(struct steady_stream *stream, struct steady_chunk chunk);
void steady_turn_count_chunk(struct steady_stream *stream);
void steady_turn_end_chunk(struct steady_stream *stream, u64 now);
void steady_turn_drop_goals(struct steady_turn *turn);

/* For the elevator. A request of any @lane but the first and the journal one joins the queue. */
void steady_turn_add(struct steady_stream *stream, struct request *rq, enum steady_lane lane,
		     u64 now);
void steady_turn_park(struct steady_stream *stream, struct request *rq);
void steady_turn_unpark(struct steady_stream *stream, u64 now);
struct request *steady_turn_take(struct steady_stream *stream);
void steady_turn_count_done(struct steady_stream *stream, u64 bytes);
void steady_turn_finish(struct steady_stream *stream, const struct steady_completion *done,
			u64 time_ns, u64 now);

#endif
