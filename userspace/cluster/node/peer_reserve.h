/* SPDX-License-Identifier: GPL-2.0 */
/* Asking the nodes of a route for their kernels' reservations. */
#ifndef STEADY_NODE_PEER_RESERVE_H
#define STEADY_NODE_PEER_RESERVE_H

#include "cluster/node/booking.h"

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

#endif
