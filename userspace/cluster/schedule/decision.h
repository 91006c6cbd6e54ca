/* SPDX-License-Identifier: GPL-2.0 */
/* Admission to the schedule: the first start at which no disk or link is overloaded in any round. */
#ifndef STEADY_SCHEDULE_DECISION_H
#define STEADY_SCHEDULE_DECISION_H

#include "cluster/schedule/route.h"

#define DECISION_LEVELS 4

/* A visit that is yet to be given its quality. Level 0 is the highest, and has the most pages. */
struct step {
	uint32_t round, column;
	uint32_t pages[DECISION_LEVELS];
};

struct slot_request {
	const struct route *route;
	/* By rising round. */
	const struct step *steps;
	size_t nr_steps;
	unsigned int best_level, lowest_level;
	/* Where its round 0 falls with no delay. What would fall before the present comes in that. */
	int64_t round, present;
	/* In rounds. */
	uint32_t delay_least, delay_most;
};

static inline int64_t slot_request_round(const struct slot_request *request, size_t step,
					 uint32_t delay)
{
	return MAX(request->round + delay + request->steps[step].round, request->present);
}

struct decision {
	/* NULL if it is admitted; otherwise, what was too full at the least delay. */
	struct resource *full;
	uint32_t delay;
};

/*
 * The delay is the least at which the lowest level fits. @levels then gets, for each step, the
 * best that fits in its round. The slot table stays as it is.
 */
struct decision decide(const struct slot_table *slots, const struct slot_request *request,
		       uint8_t *levels);

#endif
