// SPDX-License-Identifier: GPL-2.0
/*
 * Three steps, of which each can send it back to the first:
 *
 *   1. decide on this node's view            no room: others are asked to lower their quality
 *   2. claim, if no room was taken since     it was: the view is waited for
 *   3. reserve on each node                  refused: a lower quality or a later start is tried;
 *                                            no answer: the other copy
 */
#include "cluster/node/booking.h"
#include "cluster/node/canvass.h"
#include "cluster/node/feed.h"
#include "cluster/node/node.h"
#include "cluster/node/rounds.h"
#include "shared/util/clock.h"

#define PATIENCE_NS (8 * NSEC_PER_SEC)
/* A playback that is running has only its lead to wait with. */
#define CHANGE_PATIENCE_NS NSEC_PER_SEC
#define YIELDS_MAX 16
#define LATER_STARTS_MAX 2

_Static_assert(COURSE_LEVELS == DECISION_LEVELS, "a step has a piece's levels");

struct attempt {
	struct booking *booking;
	struct passage *passage;
	int64_t until_ns;
	struct supply supplies[STRIPE_WIDTH_MAX];
	struct route route;
	struct step *steps;
	struct application application;
	struct decision decision;
	unsigned int yields, later_starts;
	bool has_claimed;
};

enum progress {
	PROGRESS_DONE,
	PROGRESS_AGAIN,
	PROGRESS_NEEDLESS,
	PROGRESS_FAILED,
};

static enum progress give_up(struct attempt *attempt, const char *cause)
{
	error_set(&attempt->booking->cause, "%s", cause);
	return PROGRESS_FAILED;
}

static void make_steps(struct attempt *attempt)
{
	const struct booking *booking = attempt->booking;
	const struct itinerary *itinerary = booking->itinerary;
	const struct piece *first = &itinerary->pieces[booking->first];
	const int64_t now_ns = clock_now_ns();
	const int64_t plays_ns = first->due_ns + itinerary->stripe->round_ns;
	const int64_t origin_ns = booking->old ? booking->old->origin_ns : now_ns - plays_ns;

	attempt->passage->origin_ns = origin_ns;
	attempt->passage->booked_ns = now_ns;
	attempt->application.present = round_at(now_ns);
	attempt->application.round = round_at(origin_ns + first->due_ns);
	for (size_t i = 0; i < attempt->application.nr_steps; i++) {
		struct step *step = &attempt->steps[i];

		step->round =
			MAX(round_at(origin_ns + first[i].due_ns) - attempt->application.round,
			    i ? step[-1].round : 0);
		step->column = piece_column(itinerary, &first[i]);
		for (unsigned int level = 0; level < COURSE_LEVELS; level++)
			step->pages[level] = howmany(first[i].bytes[level], PAGE_BYTES);
	}
}

static void post_own(const struct booking *booking, int sign)
{
	const struct id *ids[] = { &booking->stake->id, booking->replaced };

	for (size_t i = 0; i < ARRAY_SIZE(ids); i++) {
		const struct claim_record *record = ids[i] ? view_claim(&node.view, ids[i]) : NULL;

		if (record && record->is_posted)
			grid_claim_post(&record->claim, &node.view.grid, sign);
	}
}

static void explain_full(struct attempt *attempt)
{
	const struct lane *lane = attempt->decision.full;
	const struct member_depot *depot = NULL;
	const struct member *holder = NULL;
	struct id id;

	if (lane->kind == LANE_DISK && id_parse(lane->name, &id))
		holder = view_holder(&node.view, &id, &depot);
	if (holder)
		error_set(&attempt->booking->cause, "the schedule has no room on the disk of %s:%s",
			  holder->peer.name, depot->label);
	else
		error_set(&attempt->booking->cause,
			  "the schedule has no room on the network of node %s", lane->name);
}

static bool changes_anything(const struct attempt *attempt)
{
	const struct booking *booking = attempt->booking;
	const unsigned int width = attempt->route.width;

	for (unsigned int column = 0; column < width; column++)
		if (attempt->passage->columns[column].count &&
		    attempt->passage->columns[column].count < booking->old->columns[column].count)
			return true;
	return booking->old->lease != attempt->passage->lease ||
	       passage_adds_leg(booking->old, attempt->passage, width, NULL) ||
	       memcmp(booking->old->levels + booking->first,
		      attempt->passage->levels + booking->first,
		      attempt->application.nr_steps) != 0;
}

/* Under the node's lock. */
static enum progress choose(struct attempt *attempt, struct wording *wording)
{
	struct booking *booking = attempt->booking;
	struct passage *passage = attempt->passage;
	const struct passage_terms terms = { booking->itinerary, booking->first,
					     booking->wants_spare, &booking->shunned };

	if (*node.trouble.text)
		return give_up(attempt, node.trouble.text);
	if (!passage_choose(passage, &terms, &attempt->route, &booking->cause))
		return PROGRESS_FAILED;

	make_steps(attempt);
	post_own(booking, -1);
	attempt->decision =
		decide(&node.view.grid, &attempt->application, passage->levels + booking->first);
	post_own(booking, 1);
	if (attempt->decision.full) {
		explain_full(attempt);
		return PROGRESS_FAILED;
	}

	passage->lease = node.lease;
	booking->revision = node.view.revision;
	booking->delay_ns = attempt->decision.delay * conf.round_ns;
	passage->origin_ns += booking->delay_ns;
	wording->first_ns = passage_due_ns(passage, &booking->itinerary->pieces[booking->first]);
	return !booking->old || attempt->has_claimed || changes_anything(attempt) ?
		       PROGRESS_DONE :
		       PROGRESS_NEEDLESS;
}

static enum progress commit(struct attempt *attempt, struct wording wording)
{
	struct booking *booking = attempt->booking;
	struct grid_claim claim = grid_claim_of(&attempt->application, attempt->decision.delay,
						attempt->passage->levels + booking->first);
	struct json_object *document = claim_to_json(&claim, booking->itinerary->name);
	enum txn_result result;
	bool is_seen;

	attempt->passage->level = claim.level;
	wording.text = alloc_printf("%s", object_line(document));
	json_object_put(document);
	grid_claim_free(&claim);
	result = stake_commit(booking->stake, wording, booking->replaced, &booking->revision,
			      &booking->cause);
	free(wording.text);
	if (result == TXN_UNKNOWN)
		return PROGRESS_FAILED;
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
	return result == TXN_DONE ? PROGRESS_DONE : PROGRESS_AGAIN;
}

static enum progress claim(struct attempt *attempt)
{
	struct wording wording = { 0 };
	enum progress progress;

	attempt->decision = (struct decision){ 0 };
	if (stopping || clock_now_ns() > attempt->until_ns || !stakes_lock(attempt->until_ns))
		return give_up(attempt, "admission takes too long; etcd or a node is slow");
	pthread_mutex_lock(&node.lock);
	progress = choose(attempt, &wording);
	pthread_mutex_unlock(&node.lock);
	progress = progress ?: commit(attempt, wording);
	stakes_unlock();
	return progress;
}

/* Of those on the lane that can be lowered, one of the highest; they take turns as they change. */
static bool find_yielder(const struct attempt *attempt, const struct lane *lane, struct id *id,
			 struct peer *peer)
{
	const struct claim_record *best = NULL;
	const struct member *member;

	for_each_record(struct claim_record, other, &node.view.claims)
		if (other->claim.level < other->claim.lowest_level &&
		    (!best || other->claim.level < best->claim.level) &&
		    strcmp(other->record.name, attempt->booking->stake->id.text) != 0 &&
		    grid_claim_uses(&other->claim, lane))
			best = other;
	member = best ? view_member(&node.view, best->claim.route.out->name) : NULL;
	if (member)
		*peer = member->peer;
	return member && id_parse(best->record.name, id);
}

static int64_t ask_to_yield(const struct peer *peer, const struct id *id)
{
	struct json_object *request, *answer;
	int64_t revision;

	if (node_is_self(peer))
		return feed_yield(id);
	request = json_object_new_object();
	object_put_text(request, "claim", id->text);
	answer = peer_ask(peer, "/v1/yield", request, 2 * CHANGE_PATIENCE_NS,
			  &(struct error_text){ 0 });
	revision = row_number(answer, "revision");
	json_object_put(answer);
	return revision;
}

/* Only a newcomer has others lowered. Returns whether one has been. */
static bool make_room(struct attempt *attempt, enum lane_kind kind, const char *name)
{
	int64_t revision = 0;
	struct peer peer;
	struct id id;
	bool is_found;

	if (attempt->booking->old || attempt->yields++ >= YIELDS_MAX)
		return false;
	pthread_mutex_lock(&node.lock);
	is_found = find_yielder(attempt, grid_lane(&node.view.grid, kind, name), &id, &peer);
	pthread_mutex_unlock(&node.lock);
	if (is_found)
		revision = ask_to_yield(&peer, &id);

	pthread_mutex_lock(&node.lock);
	node_await(revision, attempt->until_ns);
	pthread_mutex_unlock(&node.lock);
	return revision > 0;
}

/* A kernel also knows of other streams, of memory, and of peaks within a round. */
static bool ask_for_less(struct attempt *attempt, const struct id *depot)
{
	struct application *application = &attempt->application;

	if (attempt->booking->old)
		return false;
	if (application->best_level < application->lowest_level) {
		application->best_level = application->lowest_level;
		return true;
	}
	if (make_room(attempt, LANE_DISK, depot->text))
		return true;
	application->delay_least = attempt->decision.delay + 1;
	return application->delay_least <= application->delay_most &&
	       attempt->later_starts++ < LATER_STARTS_MAX;
}

static struct canvass canvass_of(struct booking *booking, const struct passage *held)
{
	return (struct canvass){ booking->itinerary, booking->first, booking->stake->id,
				 booking->revision,  held,	     .shunned = &booking->shunned };
}

static enum progress reserve(struct attempt *attempt)
{
	struct booking *booking = attempt->booking;
	struct canvass canvass = canvass_of(booking, booking->old);
	const enum canvass_result result = canvass_nodes(&canvass, attempt->passage);

	if (result == CANVASS_LOST ||
	    (result == CANVASS_BUSY && ask_for_less(attempt, &canvass.depot)))
		return PROGRESS_AGAIN;
	if (result == CANVASS_BUSY)
		return give_up(attempt, canvass.cause.text);
	if (*attempt->passage->doubt.text && node.config.is_strict)
		return give_up(attempt, attempt->passage->doubt.text);
	return PROGRESS_DONE;
}

static enum progress try_once(struct attempt *attempt)
{
	const enum progress progress = claim(attempt);
	const struct lane *full = attempt->decision.full;

	if (full && make_room(attempt, full->kind, full->name))
		return PROGRESS_AGAIN;
	return progress ?: reserve(attempt);
}

static void turn_back(struct attempt *attempt, struct wording wording)
{
	struct booking *booking = attempt->booking;
	struct canvass canvass = canvass_of(booking, attempt->passage);
	struct passage old;

	stake_revert(booking->stake, wording);
	if (!booking->old)
		return;
	old = *booking->old;
	canvass_nodes(&canvass, &old);
}

enum booking_result booking_make(struct booking *booking, struct passage *passage)
{
	const size_t count = booking->itinerary->count - booking->first;
	const struct wording before = stake_wording(booking->stake);
	struct attempt attempt = { booking, passage,
				   .until_ns = clock_now_ns() +
					       (booking->old ? CHANGE_PATIENCE_NS : PATIENCE_NS) };
	enum progress progress;

	*passage = passage_new(booking->itinerary);
	attempt.route.supplies = attempt.supplies;
	attempt.steps = alloc_array(NULL, count, sizeof(*attempt.steps));
	attempt.application =
		(struct application){ &attempt.route,
				      attempt.steps,
				      count,
				      booking->best_level,
				      course_lowest_level(&booking->itinerary->course),
				      .delay_most =
					      booking->old ? 0 : booking->wait_ns / conf.round_ns };
	while ((progress = try_once(&attempt)) == PROGRESS_AGAIN)
		;
	free(attempt.steps);

	if (progress && attempt.has_claimed)
		turn_back(&attempt, before);
	else
		free(before.text);
	if (progress != PROGRESS_FAILED)
		return progress ? BOOKING_NEEDLESS : BOOKING_MADE;
	return attempt.decision.full && (attempt.decision.full == attempt.route.in ||
					 attempt.decision.full == attempt.route.out) ?
		       BOOKING_LINK_FULL :
		       BOOKING_REFUSED;
}
