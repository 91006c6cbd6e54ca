/* SPDX-License-Identifier: GPL-2.0 */
/* The steps of a striped playback: booking it, reserving on its nodes, and fetching a piece. */
#ifndef STEADY_NODE_FETCHING_H
#define STEADY_NODE_FETCHING_H

#include "cluster/node/fetch_route.h"
#include "cluster/node/own_claim.h"

enum booking_result {
	BOOKING_MADE,
	/* A change that would gain nothing has not been made. */
	BOOKING_NEEDLESS,
	/* Another node might have room, since it is this one's link that has none. */
	BOOKING_LINK_FULL,
	BOOKING_REFUSED,
	/* Only between its steps: it goes back to the first. */
	BOOKING_AGAIN,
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

/* Under the node's lock: chooses the replicas. @route has room for a supply for each column. */
bool fetch_route_choose(struct fetch_route *fetch_route, struct booking *booking,
			struct route *route);

enum peer_reserve_result {
	PEER_RESERVE_HELD,
	/* A kernel has refused. */
	PEER_RESERVE_BUSY,
	/* A node does not answer, or lacks its file. */
	PEER_RESERVE_LOST,
};

struct peer_reserve {
	/* It gets the depots that are lost. */
	struct booking *booking;
	/* What the nodes have already, or NULL. Those for whom nothing changes are not asked. */
	const struct fetch_route *held;

	/* After a failure. */
	struct id depot;
	struct error_text cause;
};

/* It stops at the first failure. What has been reserved until then ends with the claim. */
enum peer_reserve_result reserve_on_nodes(struct peer_reserve *reservation,
					  struct fetch_route *fetch_route);

struct piece_fetch {
	const struct fetch_plan *plan;
	const struct piece *piece;
	unsigned int level;
	struct replicas replicas;
	struct id claim;
	/* It has room for the piece. */
	uint8_t *data;
	/* How often the replicas have all failed already; each time they get longer. */
	unsigned int failures;

	/* Each replica has wrong bytes, or is this node and cannot read: to ask again is no use. */
	bool is_damaged;
	struct error_text cause;
};

/* Tries each replica once. Returns whether @data has the piece, with the right checksums. */
bool fetch_piece(struct piece_fetch *fetch);

/* Reads a part from this node or another. @terms has the limits on time. */
bool fetch_part(const struct peer *peer, const struct file_part *part, uint8_t *data,
		struct http_call terms, struct error_text *why);

#endif
