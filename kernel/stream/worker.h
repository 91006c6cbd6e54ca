/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STREAM_WORKER_H
#define STEADY_STREAM_WORKER_H

#include "core/stream.h"

void steady_worker_init(struct steady_stream *stream);

/* For the worker, under the disk's lock. */

/* Whether it should work on the stream's present file. If not, it has been woken again. */
bool steady_worker_may_work(const struct steady_stream *stream);

/* It has taken or ended a chunk, or found none: lets the cycle go on. */
void steady_worker_update(struct steady_stream *stream, u64 now);

#endif
