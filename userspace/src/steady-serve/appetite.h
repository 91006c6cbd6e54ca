/* SPDX-License-Identifier: GPL-2.0 */
/* Reading for a client that wants its data early. */
#ifndef STEADY_SERVE_APPETITE_H
#define STEADY_SERVE_APPETITE_H

#include "src/steady-serve/wire.h"

/* Whether the title's file is in memory up to @end, or no stream is going to bring it. */
bool appetite_is_met(const struct wire *wire, uint64_t end);

/* Waits until it may be read from @start to @end. False if the wire has ended. */
bool appetite_await(struct wire *wire, uint64_t start, uint64_t end);

#endif
