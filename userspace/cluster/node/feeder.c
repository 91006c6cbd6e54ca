// SPDX-License-Identifier: GPL-2.0
/*
 * Pieces are fetched by the clock, since that is what has been reserved. A claim is a place in
 * time, and cannot wait. So a feed whose client has paused gives its claim up, and is admitted
 * again when the client goes on, with what it has in hand to bridge the delay.
 */
#include <errno.h>
#include <unistd.h>

#include "cluster/node/feeder.h"
#include "cluster/node/fetch.h"
#include "cluster/node/node.h"
#include "shared/util/clock.h"

/* A client that is this much more than a round behind has paused. */
#define LAG_NS (4 * NSEC_PER_SEC)
#define RETRY_NS (NSEC_PER_SEC / 5)

enum booking_result feeder_book(struct feed *feed, struct booking *booking)
{
	struct passage passage;
	enum booking_result result;

	booking->itinerary = &feed->itinerary;
	booking->stake = &feed->stake;
	booking->wants_spare = feed->wants_spare;
	booking->wait_ns = feed->wait_ns;
	result = booking_make(booking, &passage);
	if (result == BOOKING_MADE) {
		const struct passage made = passage;

		pthread_mutex_lock(&feed->lock);
		passage = feed->passage;
		feed->passage = made;
		feed->is_booked = true;
		pthread_cond_broadcast(&feed->changed);
		pthread_mutex_unlock(&feed->lock);
	}
	passage_free(&passage);
	return result;
}

bool feeder_begin_change(struct feed *feed, struct booking *booking)
{
	bool is_running;

	pthread_mutex_lock(&feed->lock);
	is_running = feed->is_booked && !feed->is_closed && feed->next < feed->itinerary.count;
	*booking = (struct booking){ .first = feed->next,
				     .best_level = feed->passage.level,
				     .old = &feed->passage };
	pthread_mutex_unlock(&feed->lock);
	return is_running;
}

/* The rest is called with the feed's lock, and lets go of it while it waits. */

static void give_claim_up(struct feed *feed)
{
	pthread_mutex_unlock(&feed->lock);
	pthread_mutex_lock(&feed->booking);
	stake_drop(&feed->stake);
	pthread_mutex_lock(&feed->lock);
	pthread_mutex_unlock(&feed->booking);
	feed->is_booked = feed->is_hungry = false;
}

static bool is_over(const struct feed *feed)
{
	return feed->is_closed || *feed->ending.text || feed->next == feed->itinerary.count;
}

static void rest_until(struct feed *feed, int64_t until_ns)
{
	while (!feed->is_closed && clock_wait(&feed->changed, &feed->lock, until_ns))
		;
}

/* The time of play that has been fetched and not read. */
static int64_t unread_ns(const struct feed *feed)
{
	const struct piece *pieces = feed->itinerary.pieces;

	return feed->wanted < feed->next ?
		       pieces[feed->next - 1].due_ns - pieces[feed->wanted].due_ns :
		       0;
}

static bool is_wanted_again(const struct feed *feed)
{
	if (!feed->is_hungry || !feed->has_reader)
		return false;
	return feed->is_overtaken ? feed->wanted >= feed->next :
				    unread_ns(feed) <= feed->itinerary.stripe->round_ns;
}

static void resume(struct feed *feed)
{
	const int64_t until_ns = clock_now_ns() + node.config.pause_ns;
	struct booking booking;

	while (!feed->is_booked && !is_over(feed) && feed->has_reader) {
		booking = (struct booking){ .first = feed->next };
		pthread_mutex_unlock(&feed->lock);
		pthread_mutex_lock(&feed->booking);
		feeder_book(feed, &booking);
		pthread_mutex_unlock(&feed->booking);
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
	bool is_made = false;

	if (fetch->legs.count == feed->itinerary.stripe->copies && fetch->is_damaged)
		return false;
	pthread_mutex_lock(&feed->booking);
	if (feeder_begin_change(feed, &booking)) {
		booking.shunned.cause = fetch->cause;
		for (unsigned int i = 0; i < fetch->legs.count; i++)
			shunned_add(&booking.shunned, &fetch->legs.items[i].depot);
		is_made = feeder_book(feed, &booking) == BOOKING_MADE;
	}
	pthread_mutex_unlock(&feed->booking);
	return is_made;
}

static bool has_living_leg(const struct legs *legs)
{
	bool lives = false;

	pthread_mutex_lock(&node.lock);
	for (unsigned int i = 0; i < legs->count; i++)
		lives = lives || view_holder(&node.view, &legs->items[i].depot, NULL);
	pthread_mutex_unlock(&node.lock);
	return lives;
}

static bool store(struct feed *feed, struct piece_fetch *fetch)
{
	const size_t size = fetch->piece->bytes[fetch->level];

	errno = ENOSPC;
	if (pwrite(feed->fd, fetch->data, size, piece_offset(&feed->itinerary, fetch->piece)) ==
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

		fetch->legs = feed->passage.columns[piece_column(&feed->itinerary, fetch->piece)];
		fetch->level = feed->passage.levels[feed->next];
		pthread_mutex_unlock(&feed->lock);
		has_come = fetch_piece(fetch) && store(feed, fetch);
		has_turned = !has_come && turn_to_other_copy(feed, fetch);
		has_hope = !stopping && clock_now_ns() < until_ns &&
			   (has_come || has_turned ||
			    (!fetch->is_damaged && has_living_leg(&fetch->legs)));
		pthread_mutex_lock(&feed->lock);
		if (!has_come && !has_turned && has_hope)
			rest_until(feed, clock_now_ns() + RETRY_NS);
	}
	return has_come;
}

static void fetch_next(struct feed *feed, uint8_t **data, size_t *room)
{
	const struct piece *piece = &feed->itinerary.pieces[feed->next];
	const int64_t due_ns = passage_due_ns(&feed->passage, piece);
	struct piece_fetch fetch = { &feed->itinerary, piece, .claim = feed->stake.id };

	if (*room < piece->bytes[0] || *room / 4 > piece->bytes[0]) {
		free(*data);
		*room = piece->bytes[0] + piece->bytes[0] / 4;
		*data = alloc_array(NULL, *room, 1);
	}
	fetch.data = *data;
	if (bring(feed, &fetch)) {
		feed->levels[feed->next++] = fetch.level;
		feed->lowest_level = MAX(feed->lowest_level, fetch.level);
		feed->misses += clock_now_ns() > due_ns + feed->itinerary.stripe->round_ns;
	} else {
		error_set(&feed->ending, "fragment %u is lost: %s", piece->fragment,
			  fetch.cause.text);
	}
	pthread_cond_broadcast(&feed->changed);
}

void feeder_run(struct feed *feed)
{
	uint8_t *data = NULL;
	size_t room = 0;

	pthread_mutex_lock(&feed->lock);
	while (!is_over(feed)) {
		const int64_t due_ns =
			passage_due_ns(&feed->passage, &feed->itinerary.pieces[feed->next]);

		if (!feed->is_booked && is_wanted_again(feed))
			resume(feed);
		else if (!feed->is_booked)
			pthread_cond_wait(&feed->changed, &feed->lock);
		else if (clock_now_ns() < due_ns)
			clock_wait(&feed->changed, &feed->lock, due_ns);
		else if (unread_ns(feed) > feed->itinerary.stripe->round_ns + LAG_NS)
			give_claim_up(feed);
		else
			fetch_next(feed, &data, &room);
	}
	free(data);

	give_claim_up(feed);
	pthread_cond_broadcast(&feed->changed);
	while (!feed->is_closed)
		pthread_cond_wait(&feed->changed, &feed->lock);
	pthread_mutex_unlock(&feed->lock);
}
