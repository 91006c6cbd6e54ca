/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SCHED_PACE_H
#define STEADY_SCHED_PACE_H

#include "core/stream.h"

/* The disk waits this long for a worker before it takes it to be blocked. */
#define STEADY_WORKER_PATIENCE_NS	(5 * NSEC_PER_MSEC)

/* All need the disk's lock. */

/* The stream's next request, or NULL. */
struct request *steady_turn_next(const struct steady_stream *stream);

/* Whether the disk has waited too long for the stream's worker. */
bool steady_turn_is_blocked(const struct steady_stream *stream, u64 now);

/* Whether its primary is starting, and would not yet last until a turn in the next cycle. */
bool steady_turn_is_urgent(const struct steady_stream *stream);

/* Whether a stream in its turn cannot wait for the pace. */
bool steady_cycle_is_waited_for(const struct steady_cycle *cycle);

/* Whether one is about to run dry, having only just started. */
bool steady_cycle_is_urgent(const struct steady_cycle *cycle);

/* How long the sweep could pause with no stream's deadline at risk. */
s64 steady_cycle_spare_ns(const struct steady_disk *disk, enum steady_lag lag, u64 now);

/* Whether there is time now for a new reader's first bytes, and the urgent part of its buffer. */
bool steady_cycle_can_start(const struct steady_disk *disk, u64 now);

/* How far the sweep is ahead of its pace; negative if behind. */
s64 steady_cycle_ahead_ns(const struct steady_cycle *cycle, u64 now);

/* How far ahead the sweep gets in one round. */
s64 steady_cycle_slice_ns(const struct steady_cycle *cycle);

#endif
