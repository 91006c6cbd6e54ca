// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <stdio.h>

#include "shared/util/clock.h"
#include "shared/util/text.h"
#include "cluster/node/balance.h"
#include "src/steady-serve/options.h"
#include "src/steady-serve/striped.h"

#define LOOK_NS (NSEC_PER_SEC / 4)
#define SENT_ON "redirected"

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
	*result = exchange_answer(exchange, MHD_HTTP_TEMPORARY_REDIRECT, response);
	return true;
}

static void set_feed(struct wire *wire, struct feed *feed)
{
	if (wire->feed)
		feed_leave(wire->feed);
	feed_put(wire->feed);
	wire->feed = feed;
	wire->claim.fd = feed_file(feed);
}

static bool book(struct exchange *exchange, struct wire *wire, struct feed_order *order,
		 enum MHD_Result *result)
{
	const struct balance balance = balance_take();
	/* A playback that is here stays here. */
	const bool is_new = !order->predecessor;
	struct feed *feed = NULL;

	if (is_new && (balance.is_draining || (options.redirects && balance.is_lighter)) &&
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
	*result = exchange_put_off(exchange, order->cause.text);
	return false;
}

bool striped_admit(struct exchange *exchange, struct wire *wire, int64_t *delay_ns,
		   enum MHD_Result *result)
{
	const struct claim *claim = &wire->claim;
	const struct wish *wish = &exchange->wish;
	struct feed_order order = {
		claim->path,
		claim->title,
		&claim->course,
		claim->offset,
		wish->spare ? wish->spare == SPARE_YES : !options.has_no_spares,
		wish->names_wait ? wish->wait_ns : options.wait_ns,
		.predecessor = register_feed_of(&exchange->client, claim),
	};
	bool is_admitted = true;

	if (order.predecessor && claim->course.way == WAY_BYTES &&
	    feed_take_over(order.predecessor, claim->offset))
		set_feed(wire, feed_hold(order.predecessor));
	else
		is_admitted = book(exchange, wire, &order, result);
	feed_put(order.predecessor);
	*delay_ns = order.delay_ns;
	return is_admitted;
}

static bool jump(struct wire *wire, uint64_t offset)
{
	struct feed *feed = feed_jump(wire->feed, offset, &(struct error_text){ 0 });

	if (!feed)
		return wire_fail(wire, "the schedule has no room for the next part");
	set_feed(wire, feed);
	register_set_feed(&wire->ticket, feed);
	return true;
}

bool striped_await(struct wire *wire, uint64_t start, uint64_t end, struct feed_spot *spot)
{
	for (bool has_jumped = false; wire_keep_playback(wire);) {
		switch (feed_await(wire->feed, start, end, clock_now_ns() + LOOK_NS, spot)) {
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
