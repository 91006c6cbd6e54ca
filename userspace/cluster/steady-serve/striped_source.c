// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>

#include "cluster/node/cluster_clock.h"
#include "cluster/node/feed.h"
#include "cluster/node/node.h"
#include "cluster/node/striped_title.h"
#include "cluster/protocol/calls.h"
#include "cluster/steady-serve/striped_source.h"
#include "shared/util/clock.h"
#include "shared/util/text.h"
#include "src/steady-serve/request.h"
#include "src/steady-serve/sending.h"

#define LOOK_NS (NSEC_PER_SEC / 4)
#define SENT_ON "redirected"
/* A target is escaped already, so only what could end a URL or a header is escaped again. */
#define TARGET_KEPT "!#$%&'()*+,-./:;=?@[]^_`{|}~"

/* Enough for a stream of each of a few disks, and for those that have not begun. */
#define ROUNDS_WEIGHED 12
/* A link with no stated rate is taken to have this. */
#define USUAL_RATE 125000000

/* Which node should deliver. */
struct balance {
	/* This node takes no new clients. */
	bool is_draining;
	/* Of the least loaded other node that does, or empty; and whether that has less than this one. */
	char url[URL_SIZE];
	bool is_lighter;
};

/* The part of its outward link that is booked. */
static double load_of(const struct member *member)
{
	const struct resource *resource =
		slot_table_resource(&node.view.slots, RESOURCE_OUT, member->peer.name);
	const int64_t round = round_at(clock_now_ns());
	double pages = 0;

	for (int i = 1; i <= ROUNDS_WEIGHED; i++)
		pages += slot_table_booked(&node.view.slots, resource, round + i);
	return pages / (double)(member->network_rate ?: USUAL_RATE);
}

static struct balance balance_take(void)
{
	struct balance balance = { 0 };
	double least = 0;

	guard(&node.lock);
	balance.is_draining = view_is_draining(&node.view, node.self.peer.name);
	for_each_record(struct node_record, other, &node.view.nodes) {
		const struct member *member = &other->member;
		const double load = load_of(member);

		if (node_is_self(&member->peer) ||
		    view_is_draining(&node.view, member->peer.name) ||
		    (*balance.url && load >= least))
			continue;
		memcpy(balance.url, member->url, sizeof(balance.url));
		least = load;
	}
	balance.is_lighter = *balance.url && least < load_of(&node.self);
	return balance;
}

static int open_title(struct play_item *item, const struct query *query, struct error_text *why)
{
	struct stripe stripe;
	const int ret = striped_title_find(item->path, &stripe, why);

	if (ret)
		return ret;
	if (query->nr_companions) {
		error_set(why, "with: a striped title cannot be admitted together with others");
		return -EINVAL;
	}
	item->title = striped_title_load(&stripe);
	if (item->title->index || item->title->state == TITLE_DAMAGED)
		return 0;
	*why = item->title->why;
	title_put(item->title);
	return -EAGAIN;
}

static bool look_up(const char *path, struct title_entry *entry)
{
	struct stripe stripe;

	if (striped_title_find(path, &stripe, &(struct error_text){ 0 }))
		return false;
	*entry = (struct title_entry){ striped_title_status(&stripe), NULL, "striped",
				       stripe.duration_ns };
	entry->title = catalogue_recall(&entry->status);
	return true;
}

static void watch(struct playback *playback)
{
	const struct feed_status status = feed_status(playback->feed);

	playback->misses = playback->earlier_misses + status.misses;
	playback->lowest_level = MAX(playback->lowest_level, status.lowest_level);
	guard(&playback->lock);
	playback->position.level = status.level;
}

static bool attach(struct playback *playback, const struct play_item *item)
{
	if (playback->feed == item->feed)
		return true;
	if (playback->feed)
		watch(playback);
	playback->earlier_misses = playback->misses;
	feed_put(playback->feed);
	playback->feed = feed_hold(item->feed);
	return true;
}

static void describe(const struct playback *playback, struct json_object *row)
{
	object_put_flag(row, "spare", feed_status(playback->feed).has_spare);
}

static bool is_reserved(const struct playback *playback, struct error_text *cause)
{
	*cause = feed_status(playback->feed).no_guarantee;
	return !*cause->text;
}

static void detach(struct playback *playback)
{
	feed_put(playback->feed);
}

/* The request's own path and query, and a mark that keeps it from being sent on again. */
static char *location_of(const struct request *request, const char *url)
{
	const char *target = request->target, *scheme_end = strstr(target, "://");
	char *location = NULL;
	size_t size;
	FILE *out = *target == '/' || scheme_end ? open_memstream(&location, &size) : NULL;

	if (!out)
		return NULL;
	fputs(url, out);
	if (*target != '/')
		target = strchrnul(scheme_end + 3, '/');
	text_put_url(out, target, TARGET_KEPT);
	fputs(strchr(request->target, '?') ? "&" SENT_ON "=1" : "?" SENT_ON "=1", out);
	fclose(out);
	return location;
}

static bool redirect(const struct request *request, const struct balance *balance,
		     enum MHD_Result *result)
{
	struct MHD_Response *response;
	char *location;

	if (!*balance->url ||
	    MHD_lookup_connection_value(request->connection, MHD_GET_ARGUMENT_KIND, SENT_ON))
		return false;
	location = location_of(request, balance->url);
	if (!location)
		return false;
	response = response_of_text("it plays from %s", balance->url);
	if (response)
		MHD_add_response_header(response, MHD_HTTP_HEADER_LOCATION, location);
	response_add(response, MHD_HTTP_HEADER_CACHE_CONTROL, "no-store");
	free(location);
	*result = respond(request->connection, MHD_HTTP_TEMPORARY_REDIRECT, response);
	return true;
}

static void leave_feed(struct body_writer *writer)
{
	if (writer->item.feed)
		feed_leave(writer->item.feed);
	feed_put(writer->item.feed);
}

static void set_feed(struct body_writer *writer, struct feed *feed)
{
	leave_feed(writer);
	writer->item.feed = feed;
	writer->item.fd = feed_file(feed);
}

/* The feed of the playback that the item would get, held; or NULL. */
static struct feed *find_feed(const struct client *client, const struct play_item *item)
{
	const struct playback *playback;

	guard(&playbacks_lock);
	playback = playbacks_find(client, item);
	return playback ? feed_hold(playback->feed) : NULL;
}

static bool book(struct request *request, struct body_writer *writer, struct feed_order *order,
		 enum MHD_Result *result)
{
	const struct balance balance = balance_take();
	/* A playback that is here stays here. */
	const bool is_new = !order->predecessor;
	struct feed *feed = NULL;

	if (is_new && (balance.is_draining || (node.config.redirects && balance.is_lighter)) &&
	    redirect(request, &balance, result))
		return false;
	if (is_new && balance.is_draining)
		error_set(&order->cause, "this node is being drained");
	else
		feed = feed_new(order);
	if (feed) {
		set_feed(writer, feed);
		return true;
	}

	if (order->result == BOOKING_LINK_FULL && redirect(request, &balance, result))
		return false;
	report("refused %s to %s: %s", text_quote(order->name).text, request->client.address,
	       order->cause.text);
	*result = respond_unavailable(request->connection, order->cause.text);
	return false;
}

static bool begin(struct request *request, struct body_writer *writer, enum MHD_Result *result)
{
	const struct play_item *item = &writer->item;
	const struct query *query = &request->query;
	struct feed_order order = {
		item->path,
		item->title,
		&item->selection,
		item->offset,
		query->spare ? query->spare == SPARE_YES : !node.config.has_no_spares,
		query->names_wait ? query->wait_ns : node.config.wait_ns,
		.predecessor = find_feed(&request->client, item),
	};
	bool is_admitted = true;

	if (order.predecessor && item->selection.mode == SEND_BYTES &&
	    feed_take_over(order.predecessor, item->offset))
		set_feed(writer, feed_hold(order.predecessor));
	else
		is_admitted = book(request, writer, &order, result);
	feed_put(order.predecessor);
	writer->delay_ns = order.delay_ns;
	return is_admitted;
}

static void add_headers(const struct body_writer *writer, struct MHD_Response *response)
{
	response_add(response, "Steady-Delay", "%.3f", (double)writer->delay_ns / NSEC_PER_SEC);
	response_add(response, "Steady-Spare",
		     feed_status(writer->item.feed).has_spare ? "yes" : "no");
}

static bool jump(struct body_writer *writer, uint64_t offset)
{
	struct playback *playback = writer->ref.playback;
	struct feed *feed = feed_jump(writer->item.feed, offset);

	if (!feed)
		return writer_fail(writer, "the schedule has no room for the next part");
	set_feed(writer, feed);
	guard(&playbacks_lock);
	if (playback && playback->owner == &writer->ref)
		attach(playback, &writer->item);
	return true;
}

static bool await_spot(struct body_writer *writer, uint64_t start, uint64_t end,
		       struct feed_spot *spot)
{
	for (bool has_jumped = false; writer_keep_playback(writer);) {
		switch (feed_await(writer->item.feed, start, end, clock_now_ns() + LOOK_NS, spot)) {
		case FEED_READY:
			return true;
		case FEED_FAILED:
			return writer_fail(writer, spot->ending);
		case FEED_ELSEWHERE:
			if (has_jumped)
				return writer_fail(
					writer, "a frame lies too far from the others of its time");
			has_jumped = true;
			if (!jump(writer, start))
				return false;
			break;
		case FEED_WAITING:
			if (!writer_sleep(writer, 0))
				return false;
		}
	}
	return false;
}

static bool await(struct body_writer *writer, uint64_t start, uint64_t end)
{
	return await_spot(writer, start, end, &(struct feed_spot){ 0 });
}

/* What has come does not wait for the next fragment. */
static bool limit(struct body_writer *writer, uint64_t start, uint64_t *end)
{
	struct feed_spot spot;

	if (!await_spot(writer, start, start + 1, &spot))
		return false;
	*end = MIN(*end, spot.end);
	return true;
}

/* A feed reads ahead by itself, and a fragment's level is known only once it has come. */
static bool choose_prefix(struct fragment_reader *reader, bool is_due)
{
	const struct play_item *item = &reader->writer->item;
	const uint64_t offset = item->title->index->data_offset + reader->next.fragment->offset;
	struct feed_spot spot;

	if (!is_due)
		return true;
	if (!await_spot(reader->writer, offset, offset + 1, &spot))
		return false;
	reader->next.prefix =
		unit_selection_prefix(&item->selection, reader->next.fragment, spot.level);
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
