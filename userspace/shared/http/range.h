/* SPDX-License-Identifier: GPL-2.0 */
/* The Range header of RFC 9110. */
#ifndef STEADY_HTTP_RANGE_H
#define STEADY_HTTP_RANGE_H

#include <stddef.h>
#include <stdint.h>

/* A request for more is answered with the whole. */
#define RANGES_MAX 16

struct range {
	uint64_t start, end;
};

struct ranges {
	struct range items[RANGES_MAX];
	size_t count;
};

enum range_verdict {
	RANGE_IGNORED,
	RANGE_UNSATISFIABLE,
	RANGE_SATISFIABLE
};

/* Each range is cut to @size and not empty. Those that touch are joined. */
enum range_verdict range_parse(const char *text, uint64_t size, struct ranges *ranges);

#endif
