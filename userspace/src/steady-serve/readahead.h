/* SPDX-License-Identifier: GPL-2.0 */
/* Reading for a client that wants its data early. */
#ifndef STEADY_SERVE_READAHEAD_H
#define STEADY_SERVE_READAHEAD_H

#include "src/steady-serve/body_writer.h"

/* Whether the title's file is in memory up to @end, or no stream is going to bring it. */
bool readahead_has_reached(const struct body_writer *writer, uint64_t end);

/* Waits until it may be read from @start to @end. False if the writer has ended. */
bool readahead_await(struct body_writer *writer, uint64_t start, uint64_t end);

#endif
