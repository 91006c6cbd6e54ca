/* SPDX-License-Identifier: GPL-2.0 */
/* A playback's claim on the schedule. It says all that another node needs to book it. */
#ifndef STEADY_SCHEDULE_CLAIM_H
#define STEADY_SCHEDULE_CLAIM_H

#include "cluster/schedule/decision.h"

struct grid_claim {
	struct route route;
	int64_t first_round;
	struct visit *visits;
	size_t nr_visits;
	/* Its best level, and the lowest to which it may be brought for a newcomer. */
	unsigned int level, lowest_level;
};

/* What an application has been granted. */
struct grid_claim grid_claim_of(const struct application *application, uint32_t delay,
				const uint8_t *levels);
void grid_claim_free(struct grid_claim *claim);

/* Adds it to the grid with a @sign of 1, and takes it off with -1. */
void grid_claim_post(const struct grid_claim *claim, const struct grid *grid, int sign);

bool grid_claim_uses(const struct grid_claim *claim, const struct lane *lane);

static inline int64_t grid_claim_last_round(const struct grid_claim *claim)
{
	return claim->first_round + claim->visits[claim->nr_visits - 1].round;
}

/* Adds its members to @object. */
void grid_claim_describe(const struct grid_claim *claim, struct json_object *object);

/* Free @claim even if this fails. */
bool grid_claim_take(struct grid_claim *claim, struct grid *grid, struct json_object *object);

#endif
