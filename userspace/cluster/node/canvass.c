// SPDX-License-Identifier: GPL-2.0
#include "shared/util/clock.h"
#include "cluster/node/canvass.h"
#include "cluster/node/hold.h"
#include "cluster/node/node.h"

/* A node may have to read a file's extents from a full disk. */
#define PATIENCE_NS (2 * NSEC_PER_SEC)

#define for_each_leg(leg, column, canvass, passage)                                                \
	for (unsigned int(column) = 0; (column) < (canvass)->itinerary->stripe->width; (column)++) \
		for (const struct leg *(leg) = (passage)->columns[column].items;                   \
		     (leg) < (passage)->columns[column].items + (passage)->columns[column].count;  \
		     (leg)++)

static bool is_on(const struct leg *leg, const struct peer *peer)
{
	return id_equals(&leg->peer.life, &peer->life);
}

static void describe_column(struct json_object *row, const struct canvass *canvass,
			    const struct passage *passage, unsigned int column)
{
	const struct itinerary *itinerary = canvass->itinerary;
	const struct stripe *stripe = itinerary->stripe;
	struct json_object *bursts = object_put_array(row, "bursts");
	const int64_t now_ns = clock_now_ns();

	object_put_text(row, "file", stripe_file(&stripe->id, column).text);
	object_put_number(row, "interval_ms", stripe->width * stripe->round_ns / NSEC_PER_MSEC);
	for (size_t i = canvass->first; i < itinerary->count; i++) {
		const struct piece *piece = &itinerary->pieces[i];

		if (piece_column(itinerary, piece) != column)
			continue;
		array_append_number(bursts, MAX(passage->origin_ns + piece->due_ns - now_ns, 0) /
						    NSEC_PER_MSEC);
		array_append_number(bursts, piece_column_offset(itinerary, piece) / PAGE_BYTES);
		array_append_number(bursts, howmany(piece->bytes[passage->levels[i]], PAGE_BYTES));
	}
}

static struct json_object *ask(struct canvass *canvass, const struct passage *passage,
			       const struct peer *peer)
{
	struct json_object *request = json_object_new_object(), *answer;
	struct json_object *columns = object_put_array(request, "columns");

	object_put_text(request, "claim", canvass->claim.text);
	object_put_number(request, "revision", canvass->revision);
	for_each_leg(leg, column, canvass, passage) {
		struct json_object *row;

		if (!is_on(leg, peer))
			continue;
		row = json_object_new_object();
		object_put_text(row, "depot", leg->depot.text);
		describe_column(row, canvass, passage, column);
		if (array_length(row_member(row, "bursts")))
			json_object_array_add(columns, row);
		else
			json_object_put(row);
	}
	if (!node_is_self(peer))
		return peer_ask(peer, "/v1/holds", request, PATIENCE_NS, &canvass->cause);
	answer = holds_set(request, &own_life);
	json_object_put(request);
	return answer;
}

static enum canvass_result canvass_node(struct canvass *canvass, struct passage *passage,
					const struct peer *peer)
{
	struct json_object *answer = ask(canvass, passage, peer);
	const char *said = row_text(answer, "result"), *cause = row_text(answer, "cause");
	const enum canvass_result result = !strcmp(said, "held") ? CANVASS_HELD :
					   !strcmp(said, "busy") ? CANVASS_BUSY :
								   CANVASS_LOST;
	const bool names_depot = id_parse(row_text(answer, "depot"), &canvass->depot);

	if (*cause && node.is_clustered)
		error_set(result ? &canvass->cause : &passage->doubt, "node %s: %s", peer->name,
			  cause);
	else if (*cause)
		error_set(result ? &canvass->cause : &passage->doubt, "%s", cause);
	json_object_put(answer);
	if (result != CANVASS_LOST)
		return result;

	if (names_depot)
		error_set(&canvass->shunned->cause, "part of it in the depot %s cannot be read: %s",
			  canvass->depot.text, canvass->cause.text);
	else
		canvass->shunned->cause = canvass->cause;
	for_each_leg(leg, column, canvass, passage)
		if (is_on(leg, peer) && (!names_depot || id_equals(&leg->depot, &canvass->depot)))
			shunned_add(canvass->shunned, &leg->depot);
	return result;
}

static bool is_first_on_its_node(const struct canvass *canvass, const struct passage *passage,
				 const struct leg *wanted)
{
	for_each_leg(leg, column, canvass, passage)
		if (is_on(leg, &wanted->peer))
			return leg == wanted;
	return false;
}

enum canvass_result canvass_nodes(struct canvass *canvass, struct passage *passage)
{
	const struct itinerary *itinerary = canvass->itinerary;
	const struct passage *held = canvass->held;
	const bool is_all_new =
		!held || held->lease != passage->lease ||
		memcmp(held->levels + canvass->first, passage->levels + canvass->first,
		       itinerary->count - canvass->first) != 0;

	passage->doubt = is_all_new ? (struct error_text){ 0 } : held->doubt;
	for_each_leg(leg, column, canvass, passage) {
		enum canvass_result result = CANVASS_HELD;

		if (is_first_on_its_node(canvass, passage, leg) &&
		    (is_all_new ||
		     passage_adds_leg(held, passage, itinerary->stripe->width, &leg->peer)))
			result = canvass_node(canvass, passage, &leg->peer);
		if (result)
			return result;
	}
	return CANVASS_HELD;
}
