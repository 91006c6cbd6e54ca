/* SPDX-License-Identifier: GPL-2.0 */
/* The ways by which a playback's fragments come to its node, and what each takes of them. */
#ifndef STEADY_SCHEDULE_ROUTE_H
#define STEADY_SCHEDULE_ROUTE_H

#include "cluster/schedule/disk_cost.h"
#include "cluster/schedule/slot_table.h"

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

#endif
