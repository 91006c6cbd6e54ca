/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_UTIL_UNITS_H
#define STEADY_UTIL_UNITS_H

#include <stdint.h>

#include "shared/util/report.h"

/* A number and its unit, as text. */
struct quantity {
	char text[32];
};

/* Reads a rate as people type it, in bytes per second. */
enum exit_status parse_rate(const char *text, uint64_t *rate);

/* Reads a duration as people type it: from a millisecond to a year. */
enum exit_status parse_duration(const char *text, int64_t *ns);

/* The same, from a microsecond. */
enum exit_status parse_latency(const char *text, int64_t *ns);

/* Reads an amount of memory. */
enum exit_status parse_size(const char *text, uint64_t *bytes);

/* Messages name the value as @what. */
enum exit_status parse_count(const char *what, const char *text, uint64_t least, uint64_t most,
			     uint64_t *count);

#define PRIORITY_HELP \
	"      --priority NUMBER  from -100 to 100: a failing disk sheds the lowest first\n"

/* Reads a stream's priority, which may have a sign. */
enum exit_status parse_priority(const char *text, int32_t *priority);

/* Finds @text, in any letter case, among @words, which end in NULL. */
enum exit_status parse_word(const char *what, const char *text, const char *const *words,
			    unsigned int *index);

static inline const char *plural(uint64_t count)
{
	return count == 1 ? "" : "s";
}

/* Never rounds up, so that a rate that fits still fits when it is typed back. */
struct quantity format_rate(uint64_t rate);
struct quantity format_size(uint64_t bytes);
struct quantity format_time(int64_t ns);

#endif
