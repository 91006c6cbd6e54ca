/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_PLAN_SHELF_H
#define STEADY_PLAN_SHELF_H

#include "shared/stream/ask.h"
#include "model/schedule.h"

#define SHELF_FILMS_MAX 1024

/* A schedule's file, as the kernel would keep it. */
struct film {
	char *path;
	int64_t slot_ns;
	struct steady_schedule schedule;
};

/* The schedules of a plan, each read once. All zero at first. */
struct shelf {
	struct film films[SHELF_FILMS_MAX];
	size_t count;
};

/* A stream that is ready to be simulated. */
struct kind {
	struct ask ask;
	const struct steady_schedule *schedule;
};

/* Checks the ask of @kind and gives it its schedule, if any. The shelf owns that and its path. */
enum outcome shelf_prepare(struct shelf *shelf, struct kind *kind);

void shelf_clear(struct shelf *shelf);

#endif
