// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdio.h>

#include "src/steady-serve/body.h"
#include "src/steady-serve/send_bytes.h"
#include "src/steady-serve/send_frames.h"

#define DIVIDER_SIZE 256

/* What goes before a part, or after the last. Returns its length. */
static size_t write_divider(const struct body *body, size_t part, char *text)
{
	const struct range *range = body->ranges.items + part;

	if (body->ranges.count < 2)
		return 0;
	if (part == body->ranges.count)
		return snprintf(text, DIVIDER_SIZE, "\r\n--%s--\r\n", body->boundary);
	return snprintf(text, DIVIDER_SIZE,
			"\r\n--%s\r\nContent-Type: %s\r\nContent-Range: bytes %" PRIu64 "-%" PRIu64
			"/%s\r\n\r\n",
			body->boundary, body->type, range->start, range->end - 1, body->whole);
}

uint64_t body_length(const struct body *body)
{
	char divider[DIVIDER_SIZE];
	uint64_t length = write_divider(body, body->ranges.count, divider);

	if (body->muxer || body->follows)
		return MHD_SIZE_UNKNOWN;
	for (size_t i = 0; i < body->ranges.count; i++)
		length += write_divider(body, i, divider) + body->ranges.items[i].end -
			  body->ranges.items[i].start;
	return length;
}

static bool send_parts(struct body *body)
{
	char divider[DIVIDER_SIZE];

	for (size_t i = 0; i < body->ranges.count; i++)
		if (!writer_write(&body->writer, divider, write_divider(body, i, divider)) ||
		    !send_range(&body->writer, body->ranges.items[i]))
			return false;
	return writer_write(&body->writer, divider,
			    write_divider(body, body->ranges.count, divider));
}

bool body_send(struct body *body)
{
	writer_begin(&body->writer);
	if (body->muxer)
		body->is_complete = send_frames(&body->writer, body->muxer);
	else
		body->is_complete =
			body->follows ? send_recording(&body->writer) : send_parts(body);
	return body->is_complete;
}
