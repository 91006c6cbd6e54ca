/* SPDX-License-Identifier: GPL-2.0 */
/* The body of a response to a GET of a file. */
#ifndef STEADY_SERVE_BODY_H
#define STEADY_SERVE_BODY_H

#include <microhttpd.h>

#include "shared/http/range.h"
#include "src/steady-serve/muxer.h"

#define BOUNDARY_SIZE 33

struct body {
	struct body_writer writer;
	/* One of these three says what is sent. Several ranges are sent as the parts of one message. */
	struct muxer *muxer;
	bool follows;
	struct ranges ranges;
	const char *type;
	/* The size of the whole, as Content-Range gives it. */
	char whole[24];
	char boundary[BOUNDARY_SIZE];
	bool is_complete;
};

/* Or MHD_SIZE_UNKNOWN. */
uint64_t body_length(const struct body *body);

/* Returns whether all of it has gone. */
bool body_send(struct body *body);

#endif
