/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SCHED_DEADLINE_H
#define STEADY_SCHED_DEADLINE_H

#include "core/stream.h"

/* All need the disk's lock. */

/* Nothing that the stream waits for is due before @time_ns. */
static inline void steady_deadline_excuse(struct steady_stream *stream, u64 time_ns)
{
	stream->deadline.earliest_ns = time_ns;
}

/* Its IO has begun, or a request has finished. */
static inline void steady_deadline_note_progress(struct steady_stream *stream, u64 now)
{
	stream->deadline.progress_ns = now;
}

/* A cycle begins. Only one miss is counted in each. */
static inline void steady_deadline_renew(struct steady_stream *stream)
{
	stream->deadline.missed = false;
}

/* Counts a miss if the data that the stream waits for is late. */
void steady_deadline_check(struct steady_stream *stream, u64 now);

/* A turn or a commit that was due at @due_ns is over. */
void steady_deadline_note_slack(struct steady_stream *stream, u64 due_ns, u64 now);

/* A miss that is over at once, or whose end cannot be seen. */
void steady_miss(struct steady_stream *stream, enum steady_miss_cause cause, u64 late_ns);

/* A miss of a stream that has been waiting @since_ns, and still is. */
void steady_stall_note(struct steady_stream *stream, enum steady_miss_cause cause, u64 since_ns,
		       u64 now);

/* Ends the stream's stall, if it has one. */
void steady_stall_end(struct steady_stream *stream, u64 now);

/* Ends the stalls whose data has come. */
void steady_stalls_tick(struct steady_disk *disk, u64 now);

#endif
