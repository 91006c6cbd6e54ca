/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_PLAN_ARRIVALS_H
#define STEADY_PLAN_ARRIVALS_H

#include "shared/plan/schedule_cache.h"

#define ARRIVALS_MAX 100000

struct arrival {
	unsigned long line;
	uint64_t time_ns;
	/* 0 if it never leaves. */
	uint64_t duration_ns;
	/* The part of its schedule that it leaves out. */
	uint64_t skip_ns;
	struct kind kind;
};

/* In the order of their file. */
struct arrivals {
	struct arrival *list;
	size_t count;
};

/* steadyctl-plan(1) has the format. free() the list, even after a failure. */
enum exit_status arrivals_read(const char *path, struct schedule_cache *cache,
			       struct arrivals *arrivals);

#endif
