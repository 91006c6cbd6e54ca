// SPDX-License-Identifier: GPL-2.0
/* Asking the nodes of a route for their kernels' reservations. */
#include "cluster/node/fetching.h"
#include "cluster/node/holding.h"
#include "cluster/node/node.h"
#include "shared/util/clock.h"

/* A node may have to read a file's extents from a full disk. */
#define PATIENCE_NS (2 * NSEC_PER_SEC)

#define for_each_replica(replica, column, booking, fetch_route)                                   \
	for (unsigned int(column) = 0; (column) < (booking)->plan->stripe->width; (column)++)     \
		for (const struct replica *(replica) = (fetch_route)->columns[column].items;      \
		     (replica) <                                                                  \
		     (fetch_route)->columns[column].items + (fetch_route)->columns[column].count; \
		     (replica)++)

static bool is_on(const struct replica *replica, const struct peer *peer)
{
	return id_equals(&replica->peer.life, &peer->life);
}

static void describe_column(struct json_object *row, const struct booking *booking,
			    const struct fetch_route *fetch_route, unsigned int column)
{
	const struct fetch_plan *plan = booking->plan;
	const struct stripe *stripe = plan->stripe;
	struct json_object *bursts = object_put_array(row, "bursts");
	const int64_t now_ns = clock_now_ns();

	object_put_text(row, "file", stripe_file(&stripe->id, column).text);
	object_put_number(row, "interval_ms", stripe->width * stripe->round_ns / NSEC_PER_MSEC);
	for (size_t i = booking->first; i < plan->count; i++) {
		const struct piece *piece = &plan->pieces[i];

		if (piece_column(plan, piece) != column)
			continue;
		array_append_number(bursts, MAX(fetch_route->origin_ns + piece->due_ns - now_ns,
						0) / NSEC_PER_MSEC);
		array_append_number(bursts, piece_column_offset(plan, piece) / PAGE_BYTES);
		array_append_number(bursts,
				    howmany(piece->bytes[fetch_route->levels[i]], PAGE_BYTES));
	}
}

static struct json_object *ask(struct peer_reserve *reservation,
			       const struct fetch_route *fetch_route, const struct peer *peer)
{
	struct booking *booking = reservation->booking;
	auto_put struct json_object *request = json_object_new_object();
	struct json_object *columns = object_put_array(request, "columns");

	object_put_text(request, "claim", booking->own_claim->id.text);
	object_put_number(request, "revision", booking->revision);
	for_each_replica(replica, column, booking, fetch_route) {
		struct json_object *row;

		if (!is_on(replica, peer))
			continue;
		row = json_object_new_object();
		object_put_text(row, "depot", replica->depot.text);
		describe_column(row, booking, fetch_route, column);
		if (array_length(row_member(row, "bursts")))
			json_object_array_add(columns, row);
		else
			json_object_put(row);
	}
	if (!node_is_self(peer))
		return peer_ask(peer, "/v1/holds", json_object_get(request), PATIENCE_NS,
				&reservation->cause);
	return holds_set(request, &own_life);
}

static enum peer_reserve_result reserve_on_node(struct peer_reserve *reservation,
						struct fetch_route *fetch_route,
						const struct peer *peer)
{
	struct booking *booking = reservation->booking;
	auto_put struct json_object *answer = ask(reservation, fetch_route, peer);
	const char *said = row_text(answer, "result"), *cause = row_text(answer, "cause");
	const enum peer_reserve_result result = !strcmp(said, "held") ? PEER_RESERVE_HELD :
						!strcmp(said, "busy") ? PEER_RESERVE_BUSY :
									PEER_RESERVE_LOST;
	const bool names_depot = id_parse(row_text(answer, "depot"), &reservation->depot);

	if (*cause && node.is_clustered)
		error_set(result ? &reservation->cause : &fetch_route->no_guarantee, "node %s: %s",
			  peer->name, cause);
	else if (*cause)
		error_set(result ? &reservation->cause : &fetch_route->no_guarantee, "%s", cause);
	if (result != PEER_RESERVE_LOST)
		return result;

	if (names_depot)
		error_set(&booking->excluded.cause, "part of it in the depot %s cannot be read: %s",
			  reservation->depot.text, reservation->cause.text);
	else
		booking->excluded.cause = reservation->cause;
	for_each_replica(replica, column, booking, fetch_route)
		if (is_on(replica, peer) &&
		    (!names_depot || id_equals(&replica->depot, &reservation->depot)))
			excluded_add(&booking->excluded, &replica->depot);
	return result;
}

static bool is_first_on_its_node(const struct booking *booking,
				 const struct fetch_route *fetch_route,
				 const struct replica *wanted)
{
	for_each_replica(replica, column, booking, fetch_route)
		if (is_on(replica, &wanted->peer))
			return replica == wanted;
	return false;
}

enum peer_reserve_result reserve_on_nodes(struct peer_reserve *reservation,
					  struct fetch_route *fetch_route)
{
	struct booking *booking = reservation->booking;
	const struct fetch_plan *plan = booking->plan;
	const struct fetch_route *held = reservation->held;
	const bool is_all_new =
		!held || held->lease != fetch_route->lease ||
		memcmp(held->levels + booking->first, fetch_route->levels + booking->first,
		       plan->count - booking->first) != 0;

	fetch_route->no_guarantee = is_all_new ? (struct error_text){ 0 } : held->no_guarantee;
	for_each_replica(replica, column, booking, fetch_route) {
		enum peer_reserve_result result = PEER_RESERVE_HELD;

		if (is_first_on_its_node(booking, fetch_route, replica) &&
		    (is_all_new || fetch_route_adds_replica(held, fetch_route, plan->stripe->width,
							    &replica->peer)))
			result = reserve_on_node(reservation, fetch_route, &replica->peer);
		if (result)
			return result;
	}
	return PEER_RESERVE_HELD;
}
