/* SPDX-License-Identifier: GPL-2.0 */
/* What a request for a striped title needs beyond one for a file. */
#ifndef STEADY_SERVE_STRIPED_H
#define STEADY_SERVE_STRIPED_H

#include "src/steady-serve/exchange.h"
#include "src/steady-serve/wire.h"

/* Gives @wire a feed for its claim. If it does not, it has answered, with @result. */
bool striped_admit(struct exchange *exchange, struct wire *wire, int64_t *delay_ns,
		   enum MHD_Result *result);

/* Waits until the bytes are in the wire's file, which may be another by then. False if it has ended. */
bool striped_await(struct wire *wire, uint64_t start, uint64_t end, struct feed_spot *spot);

#endif
