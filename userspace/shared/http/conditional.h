/* SPDX-License-Identifier: GPL-2.0 */
/* Entity tags, dates and conditional requests, as RFC 9110 has them. */
#ifndef STEADY_HTTP_CONDITIONAL_H
#define STEADY_HTTP_CONDITIONAL_H

#include <stdbool.h>
#include <sys/stat.h>

struct validators {
	/* With its quotes; empty if there is none. */
	char tag[96];
	char date[32];
	time_t modified;
};

/* The values of a request's headers, or NULL. */
struct conditions {
	const char *if_match, *if_unmodified_since, *if_none_match, *if_modified_since, *if_range;
};

struct validators validators_of(const struct stat *status);

/* For a GET or HEAD: 304, 412, or 0 to go on. */
unsigned int conditions_judge(const struct conditions *conditions,
			      const struct validators *validators);

bool conditions_allow_range(const struct conditions *conditions,
			    const struct validators *validators);

#endif
