// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "shared/http/validator.h"
#include "shared/title/kind.h"
#include "shared/title/root.h"
#include "shared/util/text.h"
#include "shared/util/util.h"
#include "src/steady-serve/body.h"
#include "src/steady-serve/delivery.h"
#include "src/steady-serve/file_source.h"

/* For the last chunk, which libmicrohttpd sends. */
#define FAREWELL_NS (10 * NSEC_PER_SEC)

struct delivery {
	struct exchange *exchange;
	bool is_head, is_partial;
	/* The client asks by ranges, so it may be back for another. */
	bool knows_ranges;
	struct validators validators;
	struct body body;
	/* The first is the wire's, and the rest go with it. */
	struct claim claims[WISH_COMPANIONS_MAX + 1];
	size_t nr_claims;
	enum MHD_Result result;
};

/* Returns false, so that a step can end with it. */
static bool conclude(struct delivery *delivery, enum MHD_Result result)
{
	delivery->result = result;
	return false;
}

static bool reject(struct delivery *delivery, unsigned int status, const char *path,
		   const char *cause)
{
	return conclude(delivery, respond(delivery->exchange->connection, status,
					  response_of_text("%.512s: %s", path, cause)));
}

static bool open_claim(struct delivery *delivery, const char *path)
{
	struct MHD_Connection *connection = delivery->exchange->connection;
	const struct title_source *source = root_may_serve(path) ? &file_source : NULL;
	struct claim *claim = &delivery->claims[delivery->nr_claims];
	struct error_text why = { 0 };
	int ret = -ENOENT;

	for (; source && ret == -ENOENT; source = source_after(source)) {
		*claim = (struct claim){ path, source, .fd = -1 };
		ret = source->open(claim, &delivery->exchange->wish, &why);
	}
	if (ret == -ENOENT || (ret && !*why.text))
		return conclude(delivery, respond_errno(connection, path, ret));
	if (ret == -EAGAIN)
		return conclude(delivery, respond_unavailable(connection, why.text));
	if (ret)
		return reject(delivery,
			      ret == -EINVAL ? MHD_HTTP_UNPROCESSABLE_CONTENT :
					       MHD_HTTP_INTERNAL_SERVER_ERROR,
			      path, why.text);

	delivery->nr_claims++;
	return claim->title->state != TITLE_DAMAGED ||
	       reject(delivery, MHD_HTTP_INTERNAL_SERVER_ERROR, path, claim->title->why.text);
}

static bool set_course(struct delivery *delivery, struct claim *claim, const struct wish *wish)
{
	const struct title *title = claim->title;
	struct error_text why;

	if (title->state == TITLE_NOT_MEDIA && (wish->is_of_frames || wish->buffer_bytes))
		return reject(delivery, MHD_HTTP_UNPROCESSABLE_CONTENT, claim->path,
			      title->why.text);
	if (!wish->is_of_frames)
		return true;
	if (!title->index)
		return conclude(delivery,
				respond_unavailable(delivery->exchange->connection,
						    title->rate ? "the title has no index yet" :
								  title->why.text));
	if (!course_set(&claim->course, wish, title->index, &why))
		return reject(delivery, MHD_HTTP_UNPROCESSABLE_CONTENT, claim->path, why.text);
	claim->offset = claim->course.offset;
	return true;
}

static void close_claim(const struct claim *claim)
{
	title_put(claim->title);
	if (claim->fd >= 0)
		close(claim->fd);
}

/* They start and stop with the title. One that is no media, such as subtitles, needs nothing. */
static bool open_companions(struct delivery *delivery)
{
	const struct wish *wish = &delivery->exchange->wish;
	const struct wish theirs = { wish->start_ns || wish->stop_ns, wish->start_ns,
				     .stop_ns = wish->stop_ns };

	for (size_t i = 0; i < wish->nr_companions; i++) {
		struct claim *claim = &delivery->claims[delivery->nr_claims];

		if (!open_claim(delivery, wish->companions[i] + (*wish->companions[i] == '/')))
			return false;
		if (!claim->title->rate)
			close_claim(&delivery->claims[--delivery->nr_claims]);
		else if (!set_course(delivery, claim, &theirs))
			return false;
	}
	return true;
}

static void add_validators(const struct delivery *delivery, struct MHD_Response *response)
{
	response_add(response, MHD_HTTP_HEADER_ETAG, "%s", delivery->validators.tag);
	response_add(response, MHD_HTTP_HEADER_LAST_MODIFIED, "%s", delivery->validators.date);
	if (!*delivery->validators.tag)
		response_add(response, MHD_HTTP_HEADER_CACHE_CONTROL, "no-store");
}

static uint64_t size_of(const struct title *title)
{
	return title->index ? title->index->summary.media_bytes : (uint64_t)title->status.st_size;
}

/* libmicrohttpd takes this for a failure if the length is known, and closes. So it is told to. */
static ssize_t send_body(void *context, uint64_t position, char *buffer, size_t size)
{
	struct delivery *delivery = context;
	bool is_complete;

	(void)position, (void)buffer, (void)size;
	exchange_set_timeout(delivery->exchange, 0);
	is_complete = body_send(&delivery->body);
	exchange_set_timeout(delivery->exchange, FAREWELL_NS);
	return is_complete ? MHD_CONTENT_READER_END_OF_STREAM : MHD_CONTENT_READER_END_WITH_ERROR;
}

/* The body is not asked for in a response to HEAD, or in a 304. */
static struct MHD_Response *make_response(struct delivery *delivery)
{
	struct MHD_Response *response = MHD_create_response_from_callback(
		body_length(&delivery->body), KIB, send_body, delivery, NULL);

	add_validators(delivery, response);
	return response;
}

static bool choose_ranges(struct delivery *delivery, const struct conditions *conditions)
{
	const char *header = exchange_header(delivery->exchange, MHD_HTTP_HEADER_RANGE);
	const uint64_t size = size_of(delivery->claims->title);
	struct body *body = &delivery->body;
	enum range_verdict verdict = RANGE_IGNORED;
	struct MHD_Response *response;
	struct ranges ranges;

	/* Players open anything with a range from 0, and of a recording they want what is to come. */
	delivery->knows_ranges = header;
	if (header && !delivery->is_head && !body->muxer &&
	    conditions_allow_range(conditions, &delivery->validators) &&
	    !(delivery->claims->grows && !strcmp(header, "bytes=0-")))
		verdict = range_parse(header, size, &ranges);

	delivery->is_partial = verdict == RANGE_SATISFIABLE;
	if (delivery->is_partial) {
		body->ranges = ranges;
		body->follows = false;
	}
	if (verdict != RANGE_UNSATISFIABLE)
		return true;

	response = response_of_text("it has %" PRIu64 " bytes", size);
	response_add(response, MHD_HTTP_HEADER_CONTENT_RANGE, "bytes */%" PRIu64, size);
	return conclude(delivery, respond(delivery->exchange->connection,
					  MHD_HTTP_RANGE_NOT_SATISFIABLE, response));
}

/* What is made for one request, or still grows, has no validators. */
static bool check_conditions(struct delivery *delivery)
{
	struct exchange *exchange = delivery->exchange;
	const struct conditions conditions = {
		exchange_header(exchange, MHD_HTTP_HEADER_IF_MATCH),
		exchange_header(exchange, MHD_HTTP_HEADER_IF_UNMODIFIED_SINCE),
		exchange_header(exchange, MHD_HTTP_HEADER_IF_NONE_MATCH),
		exchange_header(exchange, MHD_HTTP_HEADER_IF_MODIFIED_SINCE),
		exchange_header(exchange, MHD_HTTP_HEADER_IF_RANGE),
	};
	unsigned int status;

	if (!delivery->body.muxer && !delivery->claims->grows)
		delivery->validators = validators_of(&delivery->claims->title->status);
	status = conditions_judge(&conditions, &delivery->validators);
	if (status == MHD_HTTP_NOT_MODIFIED)
		return conclude(delivery,
				respond(exchange->connection, status, make_response(delivery)));
	if (status)
		return reject(delivery, status, exchange->path,
			      "it is not as the request's condition says");
	return choose_ranges(delivery, &conditions);
}

static bool prepare_body(struct delivery *delivery)
{
	const struct exchange *exchange = delivery->exchange;
	const uint64_t size = size_of(delivery->claims->title);
	struct body *body = &delivery->body;
	struct error_text why;

	body->wire = (struct wire){ .ticket.socket = exchange_socket(exchange),
				    .client = exchange->client,
				    .claim = *delivery->claims,
				    .pace.buffer_bytes = exchange->wish.buffer_bytes };
	body->type = kind_of(exchange->path)->type;
	body->follows = delivery->claims->grows;
	body->ranges = (struct ranges){ { { 0, size } }, !!size };
	if (delivery->claims->grows)
		strcpy(body->whole, "*");
	else
		snprintf(body->whole, sizeof(body->whole), "%" PRIu64, size);
	/* No file can have been made to hold it. */
	snprintf(body->boundary, sizeof(body->boundary), "%08x%08x%08x", arc4random(), arc4random(),
		 arc4random());
	if (!exchange->wish.is_of_frames)
		return true;

	body->muxer = muxer_new(&body->wire, exchange->wish.format, &why);
	if (!body->muxer)
		return reject(delivery, MHD_HTTP_UNPROCESSABLE_CONTENT, exchange->path, why.text);
	body->type = muxer_type(body->muxer);
	return true;
}

static bool reserve(struct delivery *delivery)
{
	struct exchange *exchange = delivery->exchange;
	struct claim *claim = delivery->claims;
	struct body *body = &delivery->body;
	struct denial denial;

	if (delivery->is_head || claim->title->state == TITLE_NOT_MEDIA)
		return true;
	if (!body->muxer)
		claim->offset = body->ranges.items->start +
				(claim->title->index ? claim->title->index->data_offset : 0);
	body->wire.claim = *claim;
	if (claim->source->begin && !claim->source->begin(exchange, &body->wire, &delivery->result))
		return false;
	claim->feed = body->wire.claim.feed;

	denial = register_claim(&body->wire.ticket, &exchange->client, claim, delivery->nr_claims);
	if (!denial.cause)
		return true;
	report("refused %s to %s: %s", text_quote(claim->path).text, exchange->client.address,
	       denial.cause);
	return conclude(delivery, respond_unavailable(exchange->connection, denial.cause));
}

static void add_standing(struct delivery *delivery, struct MHD_Response *response)
{
	struct wire *wire = &delivery->body.wire;
	struct error_text cause = wire->claim.title->why;
	const uint64_t rate = wire->ticket.playback ? register_rate(&wire->ticket, &cause) : 0;

	wire->is_reserved = rate;
	if (rate)
		response_add(response, "Steady-Reservation", "%" PRIu64, rate);
	else
		response_add(response, "Steady-Reservation", "none; %s", cause.text);
	if (wire->claim.source->add_headers)
		wire->claim.source->add_headers(wire, response);
	if (!wire->ticket.playback)
		return;
	response_add(response, "Steady-Playback", "%" PRIu64, wire->ticket.playback->id);
	if (!wire->client.has_cookie)
		response_add(response, MHD_HTTP_HEADER_SET_COOKIE,
			     "steady=%s; Path=/; HttpOnly; SameSite=Lax", wire->client.cookie);
}

static void send_headers(struct delivery *delivery)
{
	struct MHD_Response *response = make_response(delivery);
	struct body *body = &delivery->body;
	const struct range *range = body->ranges.items;

	if (body->ranges.count > 1)
		response_add(response, MHD_HTTP_HEADER_CONTENT_TYPE,
			     "multipart/byteranges; boundary=%s", body->boundary);
	else
		response_add(response, MHD_HTTP_HEADER_CONTENT_TYPE, "%s", body->type);
	if (delivery->is_partial && body->ranges.count == 1)
		response_add(response, MHD_HTTP_HEADER_CONTENT_RANGE,
			     "bytes %" PRIu64 "-%" PRIu64 "/%s", range->start, range->end - 1,
			     body->whole);
	response_add(response, MHD_HTTP_HEADER_ACCEPT_RANGES,
		     body->muxer || body->follows ? "none" : "bytes");
	if (body->muxer)
		response_add(response, "Steady-Start", "%.3f",
			     (double)body->wire.claim.course.start_ns / NSEC_PER_SEC);

	if (!delivery->is_head) {
		add_standing(delivery, response);
		response_add(response, MHD_HTTP_HEADER_CONNECTION, "close");
	}
	body->wire.is_chunked = body_length(body) == MHD_SIZE_UNKNOWN &&
				strcmp(delivery->exchange->version, MHD_HTTP_VERSION_1_0) != 0;
	if (body->wire.is_chunked)
		response_add(response, MHD_HTTP_HEADER_TRANSFER_ENCODING, "chunked");
	conclude(delivery,
		 respond(delivery->exchange->connection,
			 delivery->is_partial ? MHD_HTTP_PARTIAL_CONTENT : MHD_HTTP_OK, response));
}

enum MHD_Result delivery_begin(struct exchange *exchange)
{
	struct delivery *delivery = exchange->delivery = alloc_zeroed(sizeof(*delivery));

	delivery->exchange = exchange;
	delivery->is_head = !strcmp(exchange->method, MHD_HTTP_METHOD_HEAD);
	if (open_claim(delivery, exchange->path) &&
	    set_course(delivery, delivery->claims, &exchange->wish) && open_companions(delivery) &&
	    prepare_body(delivery) && check_conditions(delivery) && reserve(delivery))
		send_headers(delivery);
	return delivery->result;
}

/* A client that has been sent all that there is has no need to come back. */
static bool may_return(const struct delivery *delivery)
{
	const struct body *body = &delivery->body;

	if (!body->is_complete)
		return delivery->knows_ranges && (body->wire.may_return || !body->wire.ending);
	return delivery->is_partial && body_length(body) != size_of(delivery->claims->title);
}

void delivery_end(struct delivery *delivery)
{
	struct wire *wire;

	if (!delivery)
		return;
	wire = &delivery->body.wire;
	if (wire->claim.source && wire->claim.source->end)
		wire->claim.source->end(wire);
	if (wire->ticket.playback)
		register_release(&wire->ticket, may_return(delivery),
				 wire->ending			    ?:
					 delivery->body.is_complete ? "complete" :
								      "the client left");
	pace_restart(&wire->pace);
	muxer_free(delivery->body.muxer);
	for (size_t i = 0; i < delivery->nr_claims; i++)
		close_claim(&delivery->claims[i]);
	free(delivery);
}
