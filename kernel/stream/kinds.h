/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STREAM_KINDS_H
#define STEADY_STREAM_KINDS_H

#include "core/stream.h"

/*
 * A stream that is all zero but for its operations and the pointers to its kind's state; or NULL.
 */
struct steady_stream *steady_stream_alloc(bool writes, bool direct, bool is_secondary);

/* Sets that state up, once the stream has its disk, its account and its owner. */
void steady_stream_init_kind(struct steady_stream *stream);

#endif
