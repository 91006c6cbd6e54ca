/* SPDX-License-Identifier: GPL-2.0 */
/* Admitting a striped playback: a place in the schedule, a claim in etcd, and every kernel's word. */
#ifndef STEADY_NODE_BOOKING_H
#define STEADY_NODE_BOOKING_H

#include "cluster/node/fetch_route.h"
#include "cluster/node/own_claim.h"

enum booking_result {
	BOOKING_MADE,
	/* A change that would gain nothing has not been made. */
	BOOKING_NEEDLESS,
	/* Another node might have room, since it is this one's link that has none. */
	BOOKING_LINK_FULL,
	BOOKING_REFUSED,
};

struct booking {
	const struct fetch_plan *plan;
	struct own_claim *own_claim;
	/* The piece from which on. */
	size_t first;
	bool wants_spare;
	unsigned int best_level;
	/* The route whose times it keeps. Without one it starts now, or within @wait_ns. */
	const struct fetch_route *old;
	int64_t wait_ns;
	/* A claim whose room it may have, or NULL. */
	const struct id *replaced;
	struct excluded excluded;

	/* For a change, the revision of its claim. */
	int64_t revision;
	int64_t delay_ns;
	struct error_text cause;
};

/* After a failure the claim and @old are as they were, and @fetch_route is only to be freed. */
enum booking_result booking_make(struct booking *booking, struct fetch_route *fetch_route);

#endif
