/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_RECORD_PATTERN_H
#define STEADY_RECORD_PATTERN_H

#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <time.h>

#include "shared/util/report.h"

/* Names the files of a recording: the fields of strftime(), and %N for a counter. */
struct pattern {
	const char *text;
	bool has_counter;
	/* The length of the leading directories that have no field, and so must exist. */
	size_t fixed_length;
};

/* Refuses a pattern that cannot tell segments of @segment_ns apart; 0 means a single file. */
enum exit_status pattern_parse(struct pattern *pattern, const char *text, int64_t segment_ns);

/* Returns 0 or -ENAMETOOLONG. */
int pattern_expand(const struct pattern *pattern, const struct tm *time, uint64_t number,
		   char path[PATH_MAX]);

#endif
