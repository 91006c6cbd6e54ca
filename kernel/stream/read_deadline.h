/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STREAM_READ_DEADLINE_H
#define STEADY_STREAM_READ_DEADLINE_H

#include "core/stream.h"

/* All need the disk's lock. */

/* When the buffer runs out, even if that is the reader's own doing. */
u64 steady_deadline_empty_ns(const struct steady_stream *stream);

/* When that would be a miss. */
u64 steady_deadline_dry_ns(const struct steady_stream *stream);

/* When the stream's next turn should be over. */
u64 steady_deadline_turn_ns(const struct steady_stream *stream);

/* The reader starts anew, and is served @at_once or by its next turn. */
void steady_deadline_restart(struct steady_stream *stream, bool at_once, u64 now);

/* A cycle begins. */
void steady_deadline_renew_reader(struct steady_stream *stream, u64 now);

/* The stream has all that it was owed before this cycle. */
void steady_deadline_met(struct steady_stream *stream);

/* How far its data is in memory; U64_MAX if it waits for nothing. */
u64 steady_deadline_progress(const struct steady_stream *stream);

/* There was no memory for its turn. Counts a miss if the next turn will be too late. */
void steady_deadline_fell_short(struct steady_stream *stream, u64 now);

#endif
