/* SPDX-License-Identifier: GPL-2.0 */
/* A playback's claim on the schedule. It says all that another node needs to book it. */
#ifndef STEADY_SCHEDULE_SLOT_CLAIM_H
#define STEADY_SCHEDULE_SLOT_CLAIM_H

#include "cluster/schedule/admission.h"

struct slot_claim {
	struct route route;
	int64_t first_round;
	struct visit *visits;
	size_t nr_visits;
	/* Its best level, and the lowest to which it may be brought for a newcomer. */
	unsigned int level, lowest_level;
};

/* What a request has been granted. */
struct slot_claim slot_claim_of(const struct slot_request *request, uint32_t delay,
				const uint8_t *levels);
void slot_claim_free(struct slot_claim *claim);

/* Adds it to the slot table with a @sign of 1, and takes it off with -1. */
void slot_claim_post(const struct slot_claim *claim, const struct slot_table *slots, int sign);

bool slot_claim_uses(const struct slot_claim *claim, const struct resource *resource);

static inline int64_t slot_claim_last_round(const struct slot_claim *claim)
{
	return claim->first_round + claim->visits[claim->nr_visits - 1].round;
}

/* Adds its members to @object. */
void slot_claim_describe(const struct slot_claim *claim, struct json_object *object);

/* Free @claim even if this fails. */
bool slot_claim_take(struct slot_claim *claim, struct slot_table *slots,
		     struct json_object *object);

#endif
