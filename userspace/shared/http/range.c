// SPDX-License-Identifier: GPL-2.0
/* The Range header of RFC 9110. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "shared/http/http.h"

#define UNIT "bytes="

/* One that is too large is as large as can be. */
static bool take_number(const char **text, uint64_t *number)
{
	char *end;

	if (!isdigit(**text))
		return false;
	*number = strtoull(*text, &end, 10);
	*text = end;
	return true;
}

/* Returns whether it is well formed. One that lies beyond the end comes out empty. */
static bool take_range(const char **text, uint64_t size, struct range *range)
{
	uint64_t first = 0, last = UINT64_MAX;
	const bool has_first = take_number(text, &first);

	if (**text != '-')
		return false;
	++*text;
	if ((!take_number(text, &last) && !has_first) || last < first)
		return false;

	if (has_first)
		*range = (struct range){ MIN(first, size), last < size ? last + 1 : size };
	else
		*range = (struct range){ size - MIN(last, size), size };
	*text += strspn(*text, " \t");
	return !**text || **text == ',';
}

static bool add_range(struct ranges *ranges, struct range range)
{
	size_t kept = 0;

	for (size_t i = 0; i < ranges->count; i++) {
		const struct range other = ranges->items[i];

		if (other.start <= range.end && range.start <= other.end)
			range = (struct range){ MIN(range.start, other.start),
						MAX(range.end, other.end) };
		else
			ranges->items[kept++] = other;
	}
	if (kept == RANGES_MAX)
		return false;
	ranges->items[kept] = range;
	ranges->count = kept + 1;
	return true;
}

enum range_verdict range_parse(const char *text, uint64_t size, struct ranges *ranges)
{
	bool has_any = false, has_suffix = false;

	ranges->count = 0;
	if (strncasecmp(text, UNIT, strlen(UNIT)) != 0)
		return RANGE_IGNORED;

	for (text += strlen(UNIT); *(text += strspn(text, ", \t")); has_any = true) {
		struct range range;

		has_suffix |= *text == '-' && strtoull(text + 1, NULL, 10);
		if (!take_range(&text, size, &range) ||
		    (range.start < range.end && !add_range(ranges, range)))
			return RANGE_IGNORED;
	}
	if (ranges->count)
		return RANGE_SATISFIABLE;
	/* The end of an empty file can be had, but no Content-Range can name it. */
	return has_any && !has_suffix ? RANGE_UNSATISFIABLE : RANGE_IGNORED;
}
