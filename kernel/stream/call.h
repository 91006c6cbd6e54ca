/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STREAM_CALL_H
#define STEADY_STREAM_CALL_H

#include "vfs/hook.h"

/**
 * struct steady_stream_hook - a hook that belongs to a stream
 * @hook: the hook
 * @stream: the stream
 */
struct steady_stream_hook {
	struct steady_hook hook;
	struct steady_stream *stream;
};

void steady_calls_init(struct steady_stream *stream);

/*
 * Between these, the calls on the stream's file pass through us. Both need steady_admission_mutex.
 */
void steady_calls_open(struct steady_stream *stream);
void steady_calls_close(struct steady_stream *stream);

#endif
