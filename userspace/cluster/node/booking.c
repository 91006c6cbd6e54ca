// SPDX-License-Identifier: GPL-2.0
/*
 * Admitting a striped playback: a place in the schedule, a claim in etcd, and every kernel's word.
 *
 * Three steps, of which each can send it back to the first:
 *
 *   1. decide on this node's view            no room: others are asked to lower their quality
 *   2. claim, if no room was taken since     it was: the view is waited for
 *   3. reserve on each node                  refused: a lower quality or a later start is tried;
 *                                            no answer: the other copy
 */
#include "cluster/node/cluster_clock.h"
#include "cluster/node/feed.h"
#include "cluster/node/fetching.h"
#include "cluster/node/node.h"
#include "shared/util/clock.h"

#define PATIENCE_NS (8 * NSEC_PER_SEC)
/* A playback that is running has only its lead to wait with. */
#define CHANGE_PATIENCE_NS NSEC_PER_SEC
#define YIELDS_MAX 16
#define LATER_STARTS_MAX 2

_Static_assert(QUALITY_LEVELS == DECISION_LEVELS, "a step has a piece's levels");

struct attempt {
	struct booking *booking;
	struct fetch_route *fetch_route;
	int64_t until_ns;
	struct supply supplies[STRIPE_WIDTH_MAX];
	struct route route;
	struct step *steps;
	struct slot_request request;
	struct decision decision;
	unsigned int yields, later_starts;
	bool has_claimed;
};

static enum booking_result give_up(struct attempt *attempt, const char *cause)
{
	error_set(&attempt->booking->cause, "%s", cause);
	return BOOKING_REFUSED;
}

static void make_steps(struct attempt *attempt)
{
	const struct booking *booking = attempt->booking;
	const struct fetch_plan *plan = booking->plan;
	const struct piece *first = &plan->pieces[booking->first];
	const int64_t now_ns = clock_now_ns();
	const int64_t plays_ns = first->due_ns + plan->stripe->round_ns;
	const int64_t origin_ns = booking->old ? booking->old->origin_ns : now_ns - plays_ns;

	attempt->fetch_route->origin_ns = origin_ns;
	attempt->fetch_route->booked_ns = now_ns;
	attempt->request.present = round_at(now_ns);
	attempt->request.round = round_at(origin_ns + first->due_ns);
	for (size_t i = 0; i < attempt->request.nr_steps; i++) {
		struct step *step = &attempt->steps[i];

		step->round = MAX(round_at(origin_ns + first[i].due_ns) - attempt->request.round,
				  i ? step[-1].round : 0);
		step->column = piece_column(plan, &first[i]);
		for (unsigned int level = 0; level < QUALITY_LEVELS; level++)
			step->pages[level] = howmany(first[i].bytes[level], PAGE_BYTES);
	}
}

static void post_own(const struct booking *booking, int sign)
{
	const struct id *ids[] = { &booking->own_claim->id, booking->replaced };

	for (size_t i = 0; i < ARRAY_SIZE(ids); i++) {
		const struct claim_record *record = ids[i] ? view_claim(&node.view, ids[i]) : NULL;

		if (record && record->is_posted)
			slot_claim_post(&record->claim, &node.view.slots, sign);
	}
}

static void explain_full(struct attempt *attempt)
{
	const struct resource *resource = attempt->decision.full;
	const struct member_depot *depot = NULL;
	const struct member *holder = NULL;
	struct id id;

	if (resource->kind == RESOURCE_DISK && id_parse(resource->name, &id))
		holder = view_holder(&node.view, &id, &depot);
	if (holder)
		error_set(&attempt->booking->cause, "the schedule has no room on the disk of %s:%s",
			  holder->peer.name, depot->label);
	else
		error_set(&attempt->booking->cause,
			  "the schedule has no room on the network of node %s", resource->name);
}

static bool changes_anything(const struct attempt *attempt)
{
	const struct booking *booking = attempt->booking;
	const unsigned int width = attempt->route.width;

	for (unsigned int column = 0; column < width; column++)
		if (attempt->fetch_route->columns[column].count &&
		    attempt->fetch_route->columns[column].count <
			    booking->old->columns[column].count)
			return true;
	return booking->old->lease != attempt->fetch_route->lease ||
	       fetch_route_adds_replica(booking->old, attempt->fetch_route, width, NULL) ||
	       memcmp(booking->old->levels + booking->first,
		      attempt->fetch_route->levels + booking->first,
		      attempt->request.nr_steps) != 0;
}

/* Under the node's lock. */
static enum booking_result choose(struct attempt *attempt, struct claim_json *claim_json)
{
	struct booking *booking = attempt->booking;
	struct fetch_route *fetch_route = attempt->fetch_route;

	if (*node.trouble.text)
		return give_up(attempt, node.trouble.text);
	if (!fetch_route_choose(fetch_route, booking, &attempt->route))
		return BOOKING_REFUSED;

	make_steps(attempt);
	post_own(booking, -1);
	attempt->decision =
		decide(&node.view.slots, &attempt->request, fetch_route->levels + booking->first);
	post_own(booking, 1);
	if (attempt->decision.full) {
		explain_full(attempt);
		return BOOKING_REFUSED;
	}

	fetch_route->lease = node.lease;
	booking->revision = node.view.revision;
	booking->delay_ns = attempt->decision.delay * conf.round_ns;
	fetch_route->origin_ns += booking->delay_ns;
	claim_json->first_ns =
		fetch_route_due_ns(fetch_route, &booking->plan->pieces[booking->first]);
	return !booking->old || attempt->has_claimed || changes_anything(attempt) ?
		       BOOKING_MADE :
		       BOOKING_NEEDLESS;
}

static enum booking_result commit(struct attempt *attempt, struct claim_json claim_json)
{
	struct booking *booking = attempt->booking;
	struct slot_claim claim = slot_claim_of(&attempt->request, attempt->decision.delay,
						attempt->fetch_route->levels + booking->first);
	struct json_object *document = claim_to_json(&claim, booking->plan->name);
	enum txn_result result;
	bool is_seen;

	attempt->fetch_route->level = claim.level;
	claim_json.text = alloc_printf("%s", object_line(document));
	json_object_put(document);
	slot_claim_free(&claim);
	result = own_claim_commit(booking->own_claim, claim_json, booking->replaced,
				  &booking->revision, &booking->cause);
	free(claim_json.text);
	if (result == TXN_UNKNOWN)
		return BOOKING_REFUSED;
	attempt->has_claimed |= result == TXN_DONE;

	/* The next decision of this node's would fail unless it saw this one. */
	pthread_mutex_lock(&node.lock);
	if (!node.is_clustered)
		booking->revision = node.view.revision;
	is_seen = node_await(booking->revision,
			     MIN(attempt->until_ns, clock_now_ns() + conf.lease_ns / 4));
	pthread_mutex_unlock(&node.lock);
	if (!is_seen && clock_now_ns() < attempt->until_ns)
		etcd_move_on();
	return result == TXN_DONE ? BOOKING_MADE : BOOKING_AGAIN;
}

static enum booking_result claim(struct attempt *attempt)
{
	struct claim_json claim_json = { 0 };
	enum booking_result outcome;

	attempt->decision = (struct decision){ 0 };
	if (stopping || clock_now_ns() > attempt->until_ns ||
	    !clock_lock(&deciding, attempt->until_ns))
		return give_up(attempt, "admission takes too long; etcd or a node is slow");
	outcome = locked(&node.lock, choose(attempt, &claim_json));
	outcome = outcome ?: commit(attempt, claim_json);
	pthread_mutex_unlock(&deciding);
	return outcome;
}

/* Of those on the resource that can be lowered, one of the highest; they take turns as they change. */
static bool find_yielder(const struct attempt *attempt, const struct resource *resource,
			 struct id *id, struct peer *peer)
{
	const struct claim_record *best = NULL;
	const struct member *member;

	for_each_record(struct claim_record, other, &node.view.claims)
		if (other->claim.level < other->claim.lowest_level &&
		    (!best || other->claim.level < best->claim.level) &&
		    strcmp(other->record.name, attempt->booking->own_claim->id.text) != 0 &&
		    slot_claim_uses(&other->claim, resource))
			best = other;
	member = best ? view_member(&node.view, best->claim.route.out->name) : NULL;
	if (member)
		*peer = member->peer;
	return member && id_parse(best->record.name, id);
}

static int64_t ask_to_yield(const struct peer *peer, const struct id *id)
{
	auto_put struct json_object *answer = NULL;
	struct json_object *request;

	if (node_is_self(peer))
		return feed_yield(id);
	request = json_object_new_object();
	object_put_text(request, "claim", id->text);
	answer = peer_ask(peer, "/v1/yield", request, 2 * CHANGE_PATIENCE_NS,
			  &(struct error_text){ 0 });
	return row_number(answer, "revision");
}

/* Only a newcomer has others lowered. Returns whether one has been. */
static bool make_room(struct attempt *attempt, enum resource_kind kind, const char *name)
{
	int64_t revision = 0;
	struct peer peer;
	struct id id;
	bool is_found;

	if (attempt->booking->old || attempt->yields++ >= YIELDS_MAX)
		return false;
	is_found = locked(&node.lock,
			  find_yielder(attempt, slot_table_resource(&node.view.slots, kind, name),
				       &id, &peer));
	if (is_found)
		revision = ask_to_yield(&peer, &id);

	guard(&node.lock);
	node_await(revision, attempt->until_ns);
	return revision > 0;
}

/* A kernel also knows of other streams, of memory, and of peaks within a round. */
static bool ask_for_less(struct attempt *attempt, const struct id *depot)
{
	struct slot_request *request = &attempt->request;

	if (attempt->booking->old)
		return false;
	if (request->best_level < request->lowest_level) {
		request->best_level = request->lowest_level;
		return true;
	}
	if (make_room(attempt, RESOURCE_DISK, depot->text))
		return true;
	request->delay_least = attempt->decision.delay + 1;
	return request->delay_least <= request->delay_most &&
	       attempt->later_starts++ < LATER_STARTS_MAX;
}

static enum booking_result reserve(struct attempt *attempt)
{
	struct booking *booking = attempt->booking;
	struct peer_reserve reservation = { booking, .held = booking->old };
	const enum peer_reserve_result result =
		reserve_on_nodes(&reservation, attempt->fetch_route);

	if (result == PEER_RESERVE_LOST ||
	    (result == PEER_RESERVE_BUSY && ask_for_less(attempt, &reservation.depot)))
		return BOOKING_AGAIN;
	if (result == PEER_RESERVE_BUSY)
		return give_up(attempt, reservation.cause.text);
	if (*attempt->fetch_route->no_guarantee.text && node.config.is_strict)
		return give_up(attempt, attempt->fetch_route->no_guarantee.text);
	return BOOKING_MADE;
}

static enum booking_result try_once(struct attempt *attempt)
{
	const enum booking_result outcome = claim(attempt);
	const struct resource *full = attempt->decision.full;

	if (full && make_room(attempt, full->kind, full->name))
		return BOOKING_AGAIN;
	return outcome ?: reserve(attempt);
}

static void turn_back(struct attempt *attempt, struct claim_json claim_json)
{
	struct booking *booking = attempt->booking;
	struct peer_reserve reservation = { booking, .held = attempt->fetch_route };
	struct fetch_route old;

	own_claim_revert(booking->own_claim, claim_json);
	if (!booking->old)
		return;
	old = *booking->old;
	reserve_on_nodes(&reservation, &old);
}

enum booking_result booking_make(struct booking *booking, struct fetch_route *fetch_route)
{
	const size_t count = booking->plan->count - booking->first;
	const struct claim_json before = own_claim_json(booking->own_claim);
	struct attempt attempt = { booking, fetch_route,
				   .until_ns = clock_now_ns() +
					       (booking->old ? CHANGE_PATIENCE_NS : PATIENCE_NS) };
	enum booking_result outcome;

	*fetch_route = (struct fetch_route){
		.columns = alloc_zeroed(booking->plan->stripe->width * sizeof(struct replicas)),
		.levels = alloc_zeroed(booking->plan->count),
	};
	attempt.route.supplies = attempt.supplies;
	attempt.steps = alloc_array(NULL, count, sizeof(*attempt.steps));
	attempt.request = (struct slot_request){
		&attempt.route,
		attempt.steps,
		count,
		booking->best_level,
		unit_selection_lowest_level(&booking->plan->selection),
		.delay_most = booking->old ? 0 : booking->wait_ns / conf.round_ns
	};
	while ((outcome = try_once(&attempt)) == BOOKING_AGAIN)
		;
	free(attempt.steps);

	if (outcome && attempt.has_claimed)
		turn_back(&attempt, before);
	else
		free(before.text);
	if (outcome != BOOKING_REFUSED)
		return outcome;
	return attempt.decision.full && (attempt.decision.full == attempt.route.in ||
					 attempt.decision.full == attempt.route.out) ?
		       BOOKING_LINK_FULL :
		       BOOKING_REFUSED;
}
