/* SPDX-License-Identifier: GPL-2.0 */
/* Getting one piece from the nodes that hold it. */
#ifndef STEADY_NODE_PIECE_FETCH_H
#define STEADY_NODE_PIECE_FETCH_H

#include "cluster/node/fetch_route.h"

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
