/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_ADMIT_LINGER_H
#define STEADY_ADMIT_LINGER_H

#include "core/stream.h"

int steady_linger_init(void);
void steady_linger_flush(void);
void steady_linger_exit(void);

/* Has a stream that is being granted outlast its descriptor. */
void steady_linger_enable(struct steady_stream *stream);

/*
 * Takes over the descriptor's reference, and closes the stream once its program has the file no
 * more.
 */
void steady_linger_begin(struct steady_stream *stream);

#endif
