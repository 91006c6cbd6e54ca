/* SPDX-License-Identifier: GPL-2.0 */
/* From where, when and at what quality a fetch plan's pieces come. */
#ifndef STEADY_NODE_FETCH_ROUTE_H
#define STEADY_NODE_FETCH_ROUTE_H

#include "cluster/node/fetch_plan.h"
#include "cluster/protocol/calls.h"
#include "cluster/schedule/admission.h"

struct replica {
	struct id depot;
	struct peer peer;
};

/* The second is the spare. A column that is not visited has none. */
struct replicas {
	struct replica items[STRIPE_COPIES_MAX];
	unsigned int count;
};

struct fetch_route {
	/* By clock_now_ns(): the start of play, and the booking, before which nothing was fetched. */
	int64_t origin_ns, booked_ns;
	/* This node's, at the booking. Other nodes let go of its holds when that expires. */
	int64_t lease;
	/* One for each column, and one for each piece. */
	struct replicas *columns;
	uint8_t *levels;
	/* The best level that it has. */
	unsigned int level;
	bool has_spare;
	/* Why some kernel guarantees nothing, or empty. */
	struct error_text no_guarantee;
};

static inline int64_t fetch_route_due_ns(const struct fetch_route *fetch_route,
					 const struct piece *piece)
{
	return MAX(fetch_route->origin_ns + piece->due_ns, fetch_route->booked_ns);
}

/* Depots that have failed it. */
struct excluded {
	struct id depots[STRIPE_WIDTH_MAX * STRIPE_COPIES_MAX];
	size_t count;
	struct error_text cause;
};

void excluded_add(struct excluded *excluded, const struct id *depot);

void fetch_route_free(struct fetch_route *fetch_route);

/* Whether @new has a replica on @peer, or on any node if that is NULL, that @old has not. */
bool fetch_route_adds_replica(const struct fetch_route *old, const struct fetch_route *new,
			      unsigned int width, const struct peer *peer);

#endif
