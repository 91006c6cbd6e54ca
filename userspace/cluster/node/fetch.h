/* SPDX-License-Identifier: GPL-2.0 */
/* Getting one piece from the nodes that hold it. */
#ifndef STEADY_NODE_FETCH_H
#define STEADY_NODE_FETCH_H

#include "cluster/node/passage.h"

struct piece_fetch {
	const struct itinerary *itinerary;
	const struct piece *piece;
	unsigned int level;
	struct legs legs;
	struct id claim;
	/* It has room for the piece. */
	uint8_t *data;
	/* How often the legs have all failed already; each time they get longer. */
	unsigned int failures;

	/* Each leg has wrong bytes, or is this node and cannot read: to ask again is no use. */
	bool is_damaged;
	struct error_text cause;
};

/* Tries each leg once. Returns whether @data has the piece, with the right checksums. */
bool fetch_piece(struct piece_fetch *fetch);

/* Reads a parcel from this node or another. @terms has the limits on time. */
bool fetch_parcel(const struct peer *peer, const struct parcel *parcel, uint8_t *data,
		  struct call terms, struct error_text *why);

#endif
