// SPDX-License-Identifier: GPL-2.0
/*
 * Pieces are fetched by the clock, since that is what has been reserved. A claim is a place in
 * time, and cannot wait. So a feed whose client has paused gives its claim up, and is admitted
 * again when the client goes on, with what it has in hand to bridge the delay.
 */
#include <errno.h>
#include <unistd.h>

#include "cluster/node/feed_thread.h"
#include "cluster/node/fetching.h"
#include "cluster/node/node.h"
#include "shared/util/clock.h"

/* A client that is this much more than a round behind has paused. */
#define LAG_NS (4 * NSEC_PER_SEC)
#define RETRY_NS (NSEC_PER_SEC / 5)

enum booking_result feed_book(struct feed *feed, struct booking *booking)
{
	struct fetch_route fetch_route;
	enum booking_result result;

	booking->plan = &feed->plan;
	booking->own_claim = &feed->own_claim;
	booking->wants_spare = feed->wants_spare;
	booking->wait_ns = feed->wait_ns;
	result = booking_make(booking, &fetch_route);
	if (result == BOOKING_MADE) {
		const struct fetch_route made = fetch_route;

		pthread_mutex_lock(&feed->lock);
		fetch_route = feed->fetch_route;
		feed->fetch_route = made;
		feed->is_booked = true;
		pthread_cond_broadcast(&feed->changed);
		pthread_mutex_unlock(&feed->lock);
	}
	fetch_route_free(&fetch_route);
	return result;
}

bool feed_begin_change(struct feed *feed, struct booking *booking)
{
	guard(&feed->lock);
	*booking = (struct booking){ .first = feed->next,
				     .best_level = feed->fetch_route.level,
				     .old = &feed->fetch_route };
	return feed->is_booked && !feed->is_closed && feed->next < feed->plan.count;
}

/* The rest is called with the feed's lock, and lets go of it while it waits. */

static void give_claim_up(struct feed *feed)
{
	pthread_mutex_unlock(&feed->lock);
	pthread_mutex_lock(&feed->booking);
	own_claim_drop(&feed->own_claim);
	pthread_mutex_lock(&feed->lock);
	pthread_mutex_unlock(&feed->booking);
	feed->is_booked = feed->wants_more = false;
}

static bool is_over(const struct feed *feed)
{
	return feed->is_closed || *feed->ending.text || feed->next == feed->plan.count;
}

static void rest_until(struct feed *feed, int64_t until_ns)
{
	while (!feed->is_closed && clock_wait(&feed->changed, &feed->lock, until_ns))
		;
}

/* The time of play that has been fetched and not read. */
static int64_t unread_ns(const struct feed *feed)
{
	const struct piece *pieces = feed->plan.pieces;

	return feed->wanted < feed->next ?
		       pieces[feed->next - 1].due_ns - pieces[feed->wanted].due_ns :
		       0;
}

static bool is_wanted_again(const struct feed *feed)
{
	if (!feed->wants_more || !feed->has_reader)
		return false;
	return feed->is_overtaken ? feed->wanted >= feed->next :
				    unread_ns(feed) <= feed->plan.stripe->round_ns;
}

static void resume(struct feed *feed)
{
	const int64_t until_ns = clock_now_ns() + node.config.pause_ns;
	struct booking booking;

	while (!feed->is_booked && !is_over(feed) && feed->has_reader) {
		booking = (struct booking){ .first = feed->next };
		pthread_mutex_unlock(&feed->lock);
		locked(&feed->booking, feed_book(feed, &booking));
		pthread_mutex_lock(&feed->lock);

		if (feed->is_booked)
			feed->is_overtaken = false;
		else if (clock_now_ns() > until_ns)
			error_set(&feed->ending, "it could not go on after a pause: %s",
				  booking.cause.text);
		else
			rest_until(feed, clock_now_ns() + conf.round_ns);
	}
}

/* The other copy may have room though none was kept there. */
static bool turn_to_other_copy(struct feed *feed, const struct piece_fetch *fetch)
{
	struct booking booking;

	if (fetch->replicas.count == feed->plan.stripe->copies && fetch->is_damaged)
		return false;
	guard(&feed->booking);
	if (!feed_begin_change(feed, &booking))
		return false;
	booking.excluded.cause = fetch->cause;
	for (unsigned int i = 0; i < fetch->replicas.count; i++)
		excluded_add(&booking.excluded, &fetch->replicas.items[i].depot);
	return feed_book(feed, &booking) == BOOKING_MADE;
}

static bool has_living_replica(const struct replicas *replicas)
{
	guard(&node.lock);
	for (unsigned int i = 0; i < replicas->count; i++)
		if (view_holder(&node.view, &replicas->items[i].depot, NULL))
			return true;
	return false;
}

static bool store(struct feed *feed, struct piece_fetch *fetch)
{
	const size_t size = fetch->piece->bytes[fetch->level];

	errno = ENOSPC;
	if (pwrite(feed->fd, fetch->data, size, piece_offset(&feed->plan, fetch->piece)) ==
	    (ssize_t)size)
		return true;
	fetch->is_damaged = true;
	return error_set(&fetch->cause, "it cannot be kept in memory: %s", strerrordesc_np(errno));
}

/* Asks for as long as etcd may take to give a node up. Returns whether the piece is in the file. */
static bool bring(struct feed *feed, struct piece_fetch *fetch)
{
	const int64_t until_ns = clock_now_ns() + conf.lease_ns + conf.round_ns;
	bool has_come = false, has_hope = true;

	for (; !has_come && has_hope && !feed->is_closed; fetch->failures++) {
		bool has_turned;

		fetch->replicas =
			feed->fetch_route.columns[piece_column(&feed->plan, fetch->piece)];
		fetch->level = feed->fetch_route.levels[feed->next];
		pthread_mutex_unlock(&feed->lock);
		has_come = fetch_piece(fetch) && store(feed, fetch);
		has_turned = !has_come && turn_to_other_copy(feed, fetch);
		has_hope = !stopping && clock_now_ns() < until_ns &&
			   (has_come || has_turned ||
			    (!fetch->is_damaged && has_living_replica(&fetch->replicas)));
		pthread_mutex_lock(&feed->lock);
		if (!has_come && !has_turned && has_hope)
			rest_until(feed, clock_now_ns() + RETRY_NS);
	}
	return has_come;
}

static void fetch_next(struct feed *feed, uint8_t **data, size_t *room)
{
	const struct piece *piece = &feed->plan.pieces[feed->next];
	const int64_t due_ns = fetch_route_due_ns(&feed->fetch_route, piece);
	struct piece_fetch fetch = { &feed->plan, piece, .claim = feed->own_claim.id };

	if (*room < piece->bytes[0] || *room / 4 > piece->bytes[0]) {
		free(*data);
		*room = piece->bytes[0] + piece->bytes[0] / 4;
		*data = alloc_array(NULL, *room, 1);
	}
	fetch.data = *data;
	if (bring(feed, &fetch)) {
		feed->levels[feed->next++] = fetch.level;
		feed->lowest_level = MAX(feed->lowest_level, fetch.level);
		feed->misses += clock_now_ns() > due_ns + feed->plan.stripe->round_ns;
	} else {
		error_set(&feed->ending, "fragment %u is lost: %s", piece->fragment,
			  fetch.cause.text);
	}
	pthread_cond_broadcast(&feed->changed);
}

void feed_run(struct feed *feed)
{
	uint8_t *data = NULL;
	size_t room = 0;

	guard(&feed->lock);
	while (!is_over(feed)) {
		const int64_t due_ns =
			fetch_route_due_ns(&feed->fetch_route, &feed->plan.pieces[feed->next]);

		if (!feed->is_booked && is_wanted_again(feed))
			resume(feed);
		else if (!feed->is_booked)
			pthread_cond_wait(&feed->changed, &feed->lock);
		else if (clock_now_ns() < due_ns)
			clock_wait(&feed->changed, &feed->lock, due_ns);
		else if (unread_ns(feed) > feed->plan.stripe->round_ns + LAG_NS)
			give_claim_up(feed);
		else
			fetch_next(feed, &data, &room);
	}
	free(data);

	give_claim_up(feed);
	pthread_cond_broadcast(&feed->changed);
	while (!feed->is_closed)
		pthread_cond_wait(&feed->changed, &feed->lock);
}
