/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_ADMIT_LINGER_H
#define STEADY_ADMIT_LINGER_H

#include "core/stream.h"

int steady_ties_init(void);
void steady_ties_flush(void);
void steady_ties_exit(void);

/* Has a stream that is being granted outlast its descriptor. */
void steady_tie(struct steady_stream *stream);

/* Takes over the descriptor's reference, and closes the stream once its program has the file no more. */
void steady_tie_keep(struct steady_stream *stream);

#endif
