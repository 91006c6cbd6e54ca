// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <errno.h>
#include <stdio.h>

#include "cluster/node/balance.h"
#include "cluster/node/feed.h"
#include "cluster/node/library.h"
#include "cluster/steady-serve/striped_source.h"
#include "shared/util/clock.h"
#include "shared/util/text.h"
#include "src/steady-serve/exchange.h"
#include "src/steady-serve/reel.h"

#define LOOK_NS (NSEC_PER_SEC / 4)
#define SENT_ON "redirected"

struct striped_options striped_options = { .wait_ns = 10 * NSEC_PER_SEC };

static int open_title(struct claim *claim, const struct wish *wish, struct error_text *why)
{
	struct stripe stripe;
	const int ret = library_find(claim->path, &stripe, why);

	if (ret)
		return ret;
	if (wish->nr_companions) {
		error_set(why, "with: a striped title cannot be admitted together with others");
		return -EINVAL;
	}
	claim->title = library_load(&stripe);
	if (claim->title->index || claim->title->state == TITLE_DAMAGED)
		return 0;
	*why = claim->title->why;
	title_put(claim->title);
	return -EAGAIN;
}

static bool look_up(const char *path, struct title_entry *entry)
{
	struct stripe stripe;

	if (library_find(path, &stripe, &(struct error_text){ 0 }))
		return false;
	*entry = (struct title_entry){ library_status(&stripe), NULL, "striped",
				       stripe.duration_ns };
	entry->title = catalogue_recall(&entry->status);
	return true;
}

static void watch(struct playback *playback)
{
	const struct feed_standing standing = feed_standing(playback->feed);

	playback->misses = playback->earlier_misses + standing.misses;
	playback->lowest_level = MAX(playback->lowest_level, standing.lowest_level);
	pthread_mutex_lock(&playback->lock);
	playback->bearing.level = standing.level;
	pthread_mutex_unlock(&playback->lock);
}

static bool attach(struct playback *playback, const struct claim *claim)
{
	if (playback->feed == claim->feed)
		return true;
	if (playback->feed)
		watch(playback);
	playback->earlier_misses = playback->misses;
	feed_put(playback->feed);
	playback->feed = feed_hold(claim->feed);
	return true;
}

static void describe(const struct playback *playback, struct json_object *row)
{
	object_put_flag(row, "spare", feed_standing(playback->feed).has_spare);
}

static bool is_reserved(const struct playback *playback, struct error_text *cause)
{
	*cause = feed_standing(playback->feed).doubt;
	return !*cause->text;
}

static void detach(struct playback *playback)
{
	feed_put(playback->feed);
}

/* The request's own path and query, and a mark that keeps it from being sent on again. */
static char *location_of(const struct exchange *exchange, const char *url)
{
	const char *target = exchange->target, *scheme_end = strstr(target, "://");
	char *location = NULL;
	size_t size;
	FILE *out = *target == '/' || scheme_end ? open_memstream(&location, &size) : NULL;

	if (!out)
		return NULL;
	fputs(url, out);
	if (*target != '/')
		target = strchrnul(scheme_end + 3, '/');
	for (; *target; target++) {
		const unsigned char byte = *target;

		fprintf(out,
			byte < 0x80 && isgraph(byte) && !strchr("\\\"<>", byte) ? "%c" : "%%%02X",
			byte);
	}
	fputs(strchr(exchange->target, '?') ? "&" SENT_ON "=1" : "?" SENT_ON "=1", out);
	fclose(out);
	return location;
}

static bool redirect(const struct exchange *exchange, const struct balance *balance,
		     enum MHD_Result *result)
{
	struct MHD_Response *response;
	char *location;

	if (!*balance->url ||
	    MHD_lookup_connection_value(exchange->connection, MHD_GET_ARGUMENT_KIND, SENT_ON))
		return false;
	location = location_of(exchange, balance->url);
	if (!location)
		return false;
	response = response_of_text("it plays from %s", balance->url);
	if (response)
		MHD_add_response_header(response, MHD_HTTP_HEADER_LOCATION, location);
	response_add(response, MHD_HTTP_HEADER_CACHE_CONTROL, "no-store");
	free(location);
	*result = respond(exchange->connection, MHD_HTTP_TEMPORARY_REDIRECT, response);
	return true;
}

static void leave_feed(struct wire *wire)
{
	if (wire->claim.feed)
		feed_leave(wire->claim.feed);
	feed_put(wire->claim.feed);
}

static void set_feed(struct wire *wire, struct feed *feed)
{
	leave_feed(wire);
	wire->claim.feed = feed;
	wire->claim.fd = feed_file(feed);
}

/* The feed of the playback that the claim would get, held; or NULL. */
static struct feed *find_feed(const struct client *client, const struct claim *claim)
{
	const struct playback *playback;
	struct feed *feed;

	pthread_mutex_lock(&playbacks_lock);
	playback = register_find(client, claim);
	feed = playback ? feed_hold(playback->feed) : NULL;
	pthread_mutex_unlock(&playbacks_lock);
	return feed;
}

static bool book(struct exchange *exchange, struct wire *wire, struct feed_order *order,
		 enum MHD_Result *result)
{
	const struct balance balance = balance_take();
	/* A playback that is here stays here. */
	const bool is_new = !order->predecessor;
	struct feed *feed = NULL;

	if (is_new && (balance.is_draining || (striped_options.redirects && balance.is_lighter)) &&
	    redirect(exchange, &balance, result))
		return false;
	if (is_new && balance.is_draining)
		error_set(&order->cause, "this node is being drained");
	else
		feed = feed_new(order);
	if (feed) {
		set_feed(wire, feed);
		return true;
	}

	if (order->result == BOOKING_LINK_FULL && redirect(exchange, &balance, result))
		return false;
	report("refused %s to %s: %s", text_quote(order->name).text, exchange->client.address,
	       order->cause.text);
	*result = respond_unavailable(exchange->connection, order->cause.text);
	return false;
}

static bool begin(struct exchange *exchange, struct wire *wire, enum MHD_Result *result)
{
	const struct claim *claim = &wire->claim;
	const struct wish *wish = &exchange->wish;
	struct feed_order order = {
		claim->path,
		claim->title,
		&claim->course,
		claim->offset,
		wish->spare ? wish->spare == SPARE_YES : !striped_options.has_no_spares,
		wish->names_wait ? wish->wait_ns : striped_options.wait_ns,
		.predecessor = find_feed(&exchange->client, claim),
	};
	bool is_admitted = true;

	if (order.predecessor && claim->course.way == WAY_BYTES &&
	    feed_take_over(order.predecessor, claim->offset))
		set_feed(wire, feed_hold(order.predecessor));
	else
		is_admitted = book(exchange, wire, &order, result);
	feed_put(order.predecessor);
	wire->delay_ns = order.delay_ns;
	return is_admitted;
}

static void add_headers(const struct wire *wire, struct MHD_Response *response)
{
	response_add(response, "Steady-Delay", "%.3f", (double)wire->delay_ns / NSEC_PER_SEC);
	response_add(response, "Steady-Spare",
		     feed_standing(wire->claim.feed).has_spare ? "yes" : "no");
}

static bool jump(struct wire *wire, uint64_t offset)
{
	struct playback *playback = wire->ticket.playback;
	struct feed *feed = feed_jump(wire->claim.feed, offset, &(struct error_text){ 0 });

	if (!feed)
		return wire_fail(wire, "the schedule has no room for the next part");
	set_feed(wire, feed);
	pthread_mutex_lock(&playbacks_lock);
	if (playback && playback->owner == &wire->ticket)
		attach(playback, &wire->claim);
	pthread_mutex_unlock(&playbacks_lock);
	return true;
}

static bool await_spot(struct wire *wire, uint64_t start, uint64_t end, struct feed_spot *spot)
{
	for (bool has_jumped = false; wire_keep_playback(wire);) {
		switch (feed_await(wire->claim.feed, start, end, clock_now_ns() + LOOK_NS, spot)) {
		case FEED_READY:
			return true;
		case FEED_FAILED:
			return wire_fail(wire, spot->ending);
		case FEED_ELSEWHERE:
			if (has_jumped)
				return wire_fail(
					wire, "a frame lies too far from the others of its time");
			has_jumped = true;
			if (!jump(wire, start))
				return false;
			break;
		case FEED_WAITING:
			if (!wire_sleep(wire, 0))
				return false;
		}
	}
	return false;
}

static bool await(struct wire *wire, uint64_t start, uint64_t end)
{
	return await_spot(wire, start, end, &(struct feed_spot){ 0 });
}

/* What has come does not wait for the next fragment. */
static bool limit(struct wire *wire, uint64_t start, uint64_t *end)
{
	struct feed_spot spot;

	if (!await_spot(wire, start, start + 1, &spot))
		return false;
	*end = MIN(*end, spot.end);
	return true;
}

/* A feed reads ahead by itself, and a fragment's level is known only once it has come. */
static bool choose_prefix(struct reel *reel, bool is_due)
{
	const struct claim *claim = &reel->wire->claim;
	const uint64_t offset = claim->title->index->data_offset + reel->next.fragment->offset;
	struct feed_spot spot;

	if (!is_due)
		return true;
	if (!await_spot(reel->wire, offset, offset + 1, &spot))
		return false;
	reel->next.prefix = course_prefix(&claim->course, reel->next.fragment, spot.level);
	return true;
}

const struct title_source striped_source = {
	.open = open_title,
	.look_up = look_up,
	.attach = attach,
	.describe = describe,
	.watch = watch,
	.is_reserved = is_reserved,
	.detach = detach,
	.begin = begin,
	.add_headers = add_headers,
	.end = leave_feed,
	.await = await,
	.limit = limit,
	.choose_prefix = choose_prefix,
};
