/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SCHED_OVERUSE_H
#define STEADY_SCHED_OVERUSE_H

#include "core/stream.h"

/* All need the disk's lock. */

/* The stream has been admitted. */
void steady_overuse_open(struct steady_stream *stream, u64 now);

/* A request of an admitted stream has taken @time_ns. */
void steady_overuse_charge(struct steady_stream *stream, u64 time_ns, u64 now);

/* The stream's program has given it up. */
void steady_overuse_close(struct steady_stream *stream, u64 now);

/* Whether the stream is to get nothing outside its turns. */
bool steady_overuse_is_spent(const struct steady_stream *stream);

/* Whether a new stream is to be refused. */
bool steady_overuse_forbids(const struct steady_stream *stream, u64 now);

#endif
