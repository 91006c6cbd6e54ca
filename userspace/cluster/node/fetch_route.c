// SPDX-License-Identifier: GPL-2.0
#include "cluster/node/fetch_route.h"
#include "cluster/node/fetching.h"
#include "cluster/node/node.h"

static bool is_excluded(const struct excluded *excluded, const struct id *depot)
{
	for (size_t i = 0; i < excluded->count; i++)
		if (id_equals(&excluded->depots[i], depot))
			return true;
	return false;
}

void excluded_add(struct excluded *excluded, const struct id *depot)
{
	if (!is_excluded(excluded, depot) && excluded->count < ARRAY_SIZE(excluded->depots))
		excluded->depots[excluded->count++] = *depot;
}

void fetch_route_free(struct fetch_route *fetch_route)
{
	free(fetch_route->columns);
	free(fetch_route->levels);
	*fetch_route = (struct fetch_route){ 0 };
}

/* Columns move when a node is drained. A title that has been removed still plays from its holds. */
static const struct stripe *present_stripe(const struct fetch_plan *plan)
{
	const struct title_record *record = view_title(&node.view, plan->name);
	const struct stripe *known = plan->stripe;

	return record && id_equals(&record->stripe.id, &known->id) ? &record->stripe : known;
}

static void add_replica(struct replicas *replicas, struct supply *supply, const struct place *place,
			const struct booking *booking, bool may_be_draining)
{
	const struct member_depot *depot;
	const struct member *holder = view_holder(&node.view, &place->depot, &depot);
	struct slot_table *slots = &node.view.slots;

	if (!holder || is_excluded(&booking->excluded, &place->depot) ||
	    replicas->count > (booking->wants_spare ? 1 : 0) ||
	    (!may_be_draining && view_is_draining(&node.view, holder->peer.name)))
		return;
	replicas->items[replicas->count++] = (struct replica){ place->depot, holder->peer };
	supply->suppliers[supply->count++] = (struct supplier){
		slot_table_resource(slots, RESOURCE_DISK, place->depot.text),
		slot_table_resource(slots, RESOURCE_OUT, holder->peer.name),
		disk_cost_price(&depot->cost, place->bands),
	};
}

static bool explain_loss(struct booking *booking, const struct stripe *stripe, unsigned int column)
{
	if (booking->excluded.count)
		return error_set(&booking->cause, "%s", booking->excluded.cause.text);
	return error_set(&booking->cause, "part of it is in the depot %s, %s",
			 stripe->places[column][0].depot.text,
			 node.is_clustered ? "whose node is down" :
					     "which is no --depot of this server");
}

bool fetch_route_choose(struct fetch_route *fetch_route, struct booking *booking,
			struct route *route)
{
	const struct fetch_plan *plan = booking->plan;
	const struct stripe *stripe = present_stripe(plan);
	bool is_visited[STRIPE_WIDTH_MAX] = { 0 };

	for (size_t i = booking->first; i < plan->count; i++)
		is_visited[piece_column(plan, &plan->pieces[i])] = true;
	route->in = slot_table_resource(&node.view.slots, RESOURCE_IN, node.self.peer.name);
	route->out = slot_table_resource(&node.view.slots, RESOURCE_OUT, node.self.peer.name);
	route->width = plan->stripe->width;
	fetch_route->has_spare = true;

	for (unsigned int column = 0; column < route->width; column++) {
		struct supply *supply = &route->supplies[column];
		struct replicas *replicas = &fetch_route->columns[column];

		replicas->count = supply->count = 0;
		if (!is_visited[column])
			continue;
		/* A node that is being drained is used only for what no other has. */
		for (unsigned int pass = 0; pass < 2 && !replicas->count; pass++)
			for (unsigned int copy = 0; copy < stripe->copies; copy++)
				add_replica(replicas, supply, &stripe->places[column][copy],
					    booking, pass);
		if (!replicas->count)
			return explain_loss(booking, stripe, column);
		fetch_route->has_spare = fetch_route->has_spare && replicas->count > 1;
	}
	return true;
}

static bool has_replica(const struct replicas *replicas, const struct replica *replica)
{
	for (unsigned int i = 0; i < replicas->count; i++)
		if (id_equals(&replicas->items[i].depot, &replica->depot) &&
		    id_equals(&replicas->items[i].peer.life, &replica->peer.life))
			return true;
	return false;
}

bool fetch_route_adds_replica(const struct fetch_route *old, const struct fetch_route *new,
			      unsigned int width, const struct peer *peer)
{
	for (unsigned int column = 0; column < width; column++) {
		const struct replicas *replicas = &new->columns[column];

		for (const struct replica *replica = replicas->items;
		     replica < replicas->items + replicas->count; replica++)
			if ((!peer || id_equals(&replica->peer.life, &peer->life)) &&
			    !has_replica(&old->columns[column], replica))
				return true;
	}
	return false;
}
