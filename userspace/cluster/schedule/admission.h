/* SPDX-License-Identifier: GPL-2.0 */
/* What a playback takes of disks and links, and when the schedule has room for it. */
#ifndef STEADY_SCHEDULE_ADMISSION_H
#define STEADY_SCHEDULE_ADMISSION_H

#include "cluster/schedule/slot_table.h"
#include "cluster/stripe/stripe.h"
#include "model/cost.h"

struct price {
	uint32_t access_us, mib_us;
};

/* All zero for a disk that has not been profiled. */
struct disk_cost {
	/* The disk time that fragments may take in a round. */
	uint32_t round_us;
	uint32_t access_us;
	uint32_t mib_us[STRIPE_BANDS];
};

struct disk_cost disk_cost_of(const struct steady_params *params, int64_t round_ns);

/* For a file that lies in those bands. */
struct price disk_cost_price(const struct disk_cost *cost, struct bands bands);

/* The ways by which a playback's fragments come to its node, and what each takes of them. */
struct supplier {
	struct resource *disk;
	/* Of the node that has the disk. */
	struct resource *out;
	struct price price;
};

/* The first supplier is asked. The second is the spare, and is paid for all the same. */
struct supply {
	struct supplier suppliers[STRIPE_COPIES_MAX];
	unsigned int count;
};

struct route {
	/* Of the node that delivers. */
	struct resource *in, *out;
	/* One for each column. */
	struct supply *supplies;
	unsigned int width;
};

/* A fragment's, or a part of one's, coming from a column. Rounds count from the first visit's. */
struct visit {
	uint32_t round;
	uint32_t column : 8, pages : 24;
};

#define NEEDS_MAX (2 * STRIPE_COPIES_MAX + 2)

struct need {
	struct resource *resource;
	uint32_t amount;
};

/* Returns how many there are. A resource may come twice. */
static inline size_t route_needs(const struct route *route, unsigned int column, uint32_t pages,
				 struct need needs[NEEDS_MAX])
{
	const struct supply *supply = &route->supplies[column];
	bool is_remote = false;
	size_t count = 0;

	for (const struct supplier *supplier = supply->suppliers;
	     supplier < supply->suppliers + supply->count; supplier++) {
		const uint64_t transfer_us =
			(uint64_t)pages * supplier->price.mib_us / (MIB / 4096);

		needs[count++] =
			(struct need){ supplier->disk,
				       MIN(supplier->price.access_us + transfer_us, INT32_MAX) };
		if (supplier->out != route->out) {
			needs[count++] = (struct need){ supplier->out, pages };
			is_remote = true;
		}
	}
	if (is_remote)
		needs[count++] = (struct need){ route->in, pages };
	needs[count++] = (struct need){ route->out, pages };
	return count;
}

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
