/* SPDX-License-Identifier: GPL-2.0 */
/* From where, when and at what quality an itinerary's pieces come. */
#ifndef STEADY_NODE_PASSAGE_H
#define STEADY_NODE_PASSAGE_H

#include "cluster/node/itinerary.h"
#include "cluster/protocol/peer.h"
#include "cluster/schedule/route.h"

struct leg {
	struct id depot;
	struct peer peer;
};

/* The second is the spare. A column that is not visited has none. */
struct legs {
	struct leg items[STRIPE_COPIES_MAX];
	unsigned int count;
};

struct passage {
	/* By clock_now_ns(): the start of play, and the booking, before which nothing was fetched. */
	int64_t origin_ns, booked_ns;
	/* This node's, at the booking. Other nodes let go of its holds when that expires. */
	int64_t lease;
	/* One for each column, and one for each piece. */
	struct legs *columns;
	uint8_t *levels;
	/* The best level that it has. */
	unsigned int level;
	bool has_spare;
	/* Why some kernel guarantees nothing, or empty. */
	struct error_text doubt;
};

static inline int64_t passage_due_ns(const struct passage *passage, const struct piece *piece)
{
	return MAX(passage->origin_ns + piece->due_ns, passage->booked_ns);
}

/* Depots that have failed it. */
struct shunned {
	struct id depots[STRIPE_WIDTH_MAX * STRIPE_COPIES_MAX];
	size_t count;
	struct error_text cause;
};

void shunned_add(struct shunned *shunned, const struct id *depot);

struct passage passage_new(const struct itinerary *itinerary);
void passage_free(struct passage *passage);

/* What a passage is to be found for. */
struct passage_terms {
	const struct itinerary *itinerary;
	/* The piece from which on. */
	size_t first;
	bool wants_spare;
	const struct shunned *shunned;
};

/* Under the node's lock: chooses the legs. @route has room for a supply for each column. */
bool passage_choose(struct passage *passage, const struct passage_terms *terms, struct route *route,
		    struct error_text *why);

/* Whether @new has a leg on @peer, or on any node if that is NULL, that @old has not. */
bool passage_adds_leg(const struct passage *old, const struct passage *new, unsigned int width,
		      const struct peer *peer);

#endif
