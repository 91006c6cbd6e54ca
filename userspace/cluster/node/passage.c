// SPDX-License-Identifier: GPL-2.0
#include "cluster/node/node.h"
#include "cluster/node/passage.h"

static bool is_shunned(const struct shunned *shunned, const struct id *depot)
{
	for (size_t i = 0; i < shunned->count; i++)
		if (id_equals(&shunned->depots[i], depot))
			return true;
	return false;
}

void shunned_add(struct shunned *shunned, const struct id *depot)
{
	if (!is_shunned(shunned, depot) && shunned->count < ARRAY_SIZE(shunned->depots))
		shunned->depots[shunned->count++] = *depot;
}

struct passage passage_new(const struct itinerary *itinerary)
{
	return (struct passage){
		.columns = alloc_zeroed(itinerary->stripe->width * sizeof(struct legs)),
		.levels = alloc_zeroed(itinerary->count),
	};
}

void passage_free(struct passage *passage)
{
	free(passage->columns);
	free(passage->levels);
	*passage = (struct passage){ 0 };
}

/* Columns move when a node is drained. A title that has been removed still plays from its holds. */
static const struct stripe *present_stripe(const struct itinerary *itinerary)
{
	const struct title_record *record = view_title(&node.view, itinerary->name);
	const struct stripe *known = itinerary->stripe;

	return record && id_equals(&record->stripe.id, &known->id) ? &record->stripe : known;
}

static void add_leg(struct legs *legs, struct supply *supply, const struct place *place,
		    const struct passage_terms *terms, bool may_be_draining)
{
	const struct member_depot *depot;
	const struct member *holder = view_holder(&node.view, &place->depot, &depot);
	struct grid *grid = &node.view.grid;

	if (!holder || is_shunned(terms->shunned, &place->depot) ||
	    legs->count > (terms->wants_spare ? 1 : 0) ||
	    (!may_be_draining && view_is_draining(&node.view, holder->peer.name)))
		return;
	legs->items[legs->count++] = (struct leg){ place->depot, holder->peer };
	supply->suppliers[supply->count++] = (struct supplier){
		grid_lane(grid, LANE_DISK, place->depot.text),
		grid_lane(grid, LANE_OUT, holder->peer.name),
		tariff_price(&depot->tariff, place->bands),
	};
}

static bool explain_loss(const struct passage_terms *terms, const struct stripe *stripe,
			 unsigned int column, struct error_text *why)
{
	if (terms->shunned->count)
		return error_set(why, "%s", terms->shunned->cause.text);
	return error_set(
		why, "part of it is in the depot %s, %s", stripe->places[column][0].depot.text,
		node.is_clustered ? "whose node is down" : "which is no --depot of this server");
}

bool passage_choose(struct passage *passage, const struct passage_terms *terms, struct route *route,
		    struct error_text *why)
{
	const struct itinerary *itinerary = terms->itinerary;
	const struct stripe *stripe = present_stripe(itinerary);
	bool is_visited[STRIPE_WIDTH_MAX] = { 0 };

	for (size_t i = terms->first; i < itinerary->count; i++)
		is_visited[piece_column(itinerary, &itinerary->pieces[i])] = true;
	route->in = grid_lane(&node.view.grid, LANE_IN, node.self.peer.name);
	route->out = grid_lane(&node.view.grid, LANE_OUT, node.self.peer.name);
	route->width = itinerary->stripe->width;
	passage->has_spare = true;

	for (unsigned int column = 0; column < route->width; column++) {
		struct supply *supply = &route->supplies[column];
		struct legs *legs = &passage->columns[column];

		legs->count = supply->count = 0;
		if (!is_visited[column])
			continue;
		/* A node that is being drained is used only for what no other has. */
		for (unsigned int pass = 0; pass < 2 && !legs->count; pass++)
			for (unsigned int copy = 0; copy < stripe->copies; copy++)
				add_leg(legs, supply, &stripe->places[column][copy], terms, pass);
		if (!legs->count)
			return explain_loss(terms, stripe, column, why);
		passage->has_spare = passage->has_spare && legs->count > 1;
	}
	return true;
}

static bool has_leg(const struct legs *legs, const struct leg *leg)
{
	for (unsigned int i = 0; i < legs->count; i++)
		if (id_equals(&legs->items[i].depot, &leg->depot) &&
		    id_equals(&legs->items[i].peer.life, &leg->peer.life))
			return true;
	return false;
}

bool passage_adds_leg(const struct passage *old, const struct passage *new, unsigned int width,
		      const struct peer *peer)
{
	for (unsigned int column = 0; column < width; column++) {
		const struct legs *legs = &new->columns[column];

		for (const struct leg *leg = legs->items; leg < legs->items + legs->count; leg++)
			if ((!peer || id_equals(&leg->peer.life, &peer->life)) &&
			    !has_leg(&old->columns[column], leg))
				return true;
	}
	return false;
}
