/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_PLAN_SCHEDULE_CACHE_H
#define STEADY_PLAN_SCHEDULE_CACHE_H

#include "shared/stream/spec.h"
#include "model/schedule.h"

#define CACHED_SCHEDULES_MAX 1024

/* A schedule's file, as the kernel would keep it. */
struct film {
	char *path;
	int64_t slot_ns;
	struct steady_schedule schedule;
};

/* The schedules of a plan, each read once. All zero at first. */
struct schedule_cache {
	struct film films[CACHED_SCHEDULES_MAX];
	size_t count;
};

/* A stream that is ready to be simulated. */
struct kind {
	struct stream_spec spec;
	const struct steady_schedule *schedule;
};

/* Checks the description of @kind and gives it its schedule, if any. The cache owns that and its path. */
enum exit_status schedule_cache_prepare(struct schedule_cache *cache, struct kind *kind);

void schedule_cache_clear(struct schedule_cache *cache);

#endif
