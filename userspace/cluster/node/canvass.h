/* SPDX-License-Identifier: GPL-2.0 */
/* Asking the nodes of a passage for their kernels' reservations. */
#ifndef STEADY_NODE_CANVASS_H
#define STEADY_NODE_CANVASS_H

#include "cluster/node/passage.h"

enum canvass_result {
	CANVASS_HELD,
	/* A kernel has refused. */
	CANVASS_BUSY,
	/* A node does not answer, or lacks its file. */
	CANVASS_LOST,
};

struct canvass {
	const struct itinerary *itinerary;
	size_t first;
	struct id claim;
	int64_t revision;
	/* What the nodes have already, or NULL. Those for whom nothing changes are not asked. */
	const struct passage *held;
	/* Gets the depots that are lost. */
	struct shunned *shunned;

	/* After a failure. */
	struct id depot;
	struct error_text cause;
};

/* It stops at the first failure. What has been reserved until then ends with the claim. */
enum canvass_result canvass_nodes(struct canvass *canvass, struct passage *passage);

#endif
