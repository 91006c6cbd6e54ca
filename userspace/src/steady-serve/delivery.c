// SPDX-License-Identifier: GPL-2.0
/* GET and HEAD of a file. */
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "shared/http/http.h"
#include "shared/title/files.h"
#include "shared/util/text.h"
#include "shared/util/util.h"
#include "src/steady-serve/handlers.h"
#include "src/steady-serve/sending.h"
#include "src/steady-serve/title_source.h"

/* For the last chunk, which libmicrohttpd sends. */

struct delivery {
	struct request *request;
	bool is_head, is_partial;
	/* The client asks by ranges, so it may be back for another. */
	bool knows_ranges;
	struct validators validators;
	struct body body;
	/* The first is the writer's, and the rest go with it. */
	struct play_item items[QUERY_COMPANIONS_MAX + 1];
	size_t nr_items;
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
	return conclude(delivery, respond(delivery->request->connection, status,
					  response_of_text("%.512s: %s", path, cause)));
}

static bool open_item(struct delivery *delivery, const char *path)
{
	struct MHD_Connection *connection = delivery->request->connection;
	const struct title_source *source = root_may_serve(path) ? &file_source : NULL;
	struct play_item *item = &delivery->items[delivery->nr_items];
	struct error_text why = { 0 };
	int ret = -ENOENT;

	for (; source && ret == -ENOENT; source = source_after(source)) {
		*item = (struct play_item){ path, source, .fd = -1 };
		ret = source->open(item, &delivery->request->query, &why);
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

	delivery->nr_items++;
	return item->title->state != TITLE_DAMAGED ||
	       reject(delivery, MHD_HTTP_INTERNAL_SERVER_ERROR, path, item->title->why.text);
}

static bool set_selection(struct delivery *delivery, struct play_item *item,
			  const struct query *query)
{
	const struct title *title = item->title;
	struct error_text why;

	if (title->state == TITLE_NOT_MEDIA && (query->is_of_frames || query->buffer_bytes))
		return reject(delivery, MHD_HTTP_UNPROCESSABLE_CONTENT, item->path,
			      title->why.text);
	if (!query->is_of_frames)
		return true;
	if (!title->index)
		return conclude(delivery,
				respond_unavailable(delivery->request->connection,
						    title->rate ? "the title has no index yet" :
								  title->why.text));
	if (!unit_selection_set(&item->selection, query, title->index, &why))
		return reject(delivery, MHD_HTTP_UNPROCESSABLE_CONTENT, item->path, why.text);
	item->offset = item->selection.offset;
	return true;
}

static void close_item(const struct play_item *item)
{
	title_put(item->title);
	if (item->fd >= 0)
		close(item->fd);
}

/* They start and stop with the title. One that is no media, such as subtitles, needs nothing. */
static bool open_companions(struct delivery *delivery)
{
	const struct query *query = &delivery->request->query;
	const struct query theirs = { query->start_ns || query->stop_ns, query->start_ns,
				      .stop_ns = query->stop_ns };

	for (size_t i = 0; i < query->nr_companions; i++) {
		struct play_item *item = &delivery->items[delivery->nr_items];

		if (!open_item(delivery, query->companions[i] + (*query->companions[i] == '/')))
			return false;
		if (!item->title->rate)
			close_item(&delivery->items[--delivery->nr_items]);
		else if (!set_selection(delivery, item, &theirs))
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
	timeouts_limit_silence(delivery->request->connection, 0);
	is_complete = body_send(&delivery->body);
	timeouts_limit_silence(delivery->request->connection, SILENCE_NS);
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
	const char *header = request_header(delivery->request, MHD_HTTP_HEADER_RANGE);
	const uint64_t size = size_of(delivery->items->title);
	struct body *body = &delivery->body;
	enum range_verdict verdict = RANGE_IGNORED;
	struct MHD_Response *response;
	struct ranges ranges;

	/* Players open anything with a range from 0, and of a recording they want what is to come. */
	delivery->knows_ranges = header;
	if (header && !delivery->is_head && !body->muxer &&
	    conditions_allow_range(conditions, &delivery->validators) &&
	    !(delivery->items->grows && !strcmp(header, "bytes=0-")))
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
	return conclude(delivery, respond(delivery->request->connection,
					  MHD_HTTP_RANGE_NOT_SATISFIABLE, response));
}

/* What is made for one request, or still grows, has no validators. */
static bool check_conditions(struct delivery *delivery)
{
	struct request *request = delivery->request;
	const struct conditions conditions = {
		request_header(request, MHD_HTTP_HEADER_IF_MATCH),
		request_header(request, MHD_HTTP_HEADER_IF_UNMODIFIED_SINCE),
		request_header(request, MHD_HTTP_HEADER_IF_NONE_MATCH),
		request_header(request, MHD_HTTP_HEADER_IF_MODIFIED_SINCE),
		request_header(request, MHD_HTTP_HEADER_IF_RANGE),
	};
	unsigned int status;

	if (!delivery->body.muxer && !delivery->items->grows)
		delivery->validators = validators_of(&delivery->items->title->status);
	status = conditions_judge(&conditions, &delivery->validators);
	if (status == MHD_HTTP_NOT_MODIFIED)
		return conclude(delivery,
				respond(request->connection, status, make_response(delivery)));
	if (status)
		return reject(delivery, status, request->path,
			      "it is not as the request's condition says");
	return choose_ranges(delivery, &conditions);
}

static bool prepare_body(struct delivery *delivery)
{
	const struct request *request = delivery->request;
	const uint64_t size = size_of(delivery->items->title);
	struct body *body = &delivery->body;
	struct error_text why;

	body->writer = (struct body_writer){ .ref.socket = request_socket(request),
					     .client = request->client,
					     .item = *delivery->items,
					     .pace.buffer_bytes = request->query.buffer_bytes };
	body->type = mime_type_of(request->path)->type;
	body->follows = delivery->items->grows;
	body->ranges = (struct ranges){ { { 0, size } }, !!size };
	if (delivery->items->grows)
		strcpy(body->whole, "*");
	else
		snprintf(body->whole, sizeof(body->whole), "%" PRIu64, size);
	/* No file can have been made to hold it. */
	snprintf(body->boundary, sizeof(body->boundary), "%08x%08x%08x", arc4random(), arc4random(),
		 arc4random());
	if (!request->query.is_of_frames)
		return true;

	body->muxer = muxer_new(&body->writer, request->query.format, &why);
	if (!body->muxer)
		return reject(delivery, MHD_HTTP_UNPROCESSABLE_CONTENT, request->path, why.text);
	body->type = muxer_type(body->muxer);
	return true;
}

static bool reserve(struct delivery *delivery)
{
	struct request *request = delivery->request;
	struct play_item *item = delivery->items;
	struct body *body = &delivery->body;
	struct denial denial;

	if (delivery->is_head || item->title->state == TITLE_NOT_MEDIA)
		return true;
	if (!body->muxer)
		item->offset = body->ranges.items->start +
			       (item->title->index ? item->title->index->data_offset : 0);
	body->writer.item = *item;
	if (item->source->begin && !item->source->begin(request, &body->writer, &delivery->result))
		return false;
	item->feed = body->writer.item.feed;

	denial = playbacks_acquire(&body->writer.ref, &request->client, item, delivery->nr_items);
	if (!denial.cause)
		return true;
	report("refused %s to %s: %s", text_quote(item->path).text, request->client.address,
	       denial.cause);
	return conclude(delivery, respond_unavailable(request->connection, denial.cause));
}

static void add_reservation(struct delivery *delivery, struct MHD_Response *response)
{
	struct body_writer *writer = &delivery->body.writer;
	struct error_text cause = writer->item.title->why;
	const uint64_t rate = writer->ref.playback ? playbacks_rate(&writer->ref, &cause) : 0;

	writer->is_reserved = rate;
	if (rate)
		response_add(response, "Steady-Reservation", "%" PRIu64, rate);
	else
		response_add(response, "Steady-Reservation", "none; %s", cause.text);
	if (writer->item.source->add_headers)
		writer->item.source->add_headers(writer, response);
	if (!writer->ref.playback)
		return;
	response_add(response, "Steady-Playback", "%" PRIu64, writer->ref.playback->id);
	if (!writer->client.has_cookie)
		response_add(response, MHD_HTTP_HEADER_SET_COOKIE,
			     "steady=%s; Path=/; HttpOnly; SameSite=Lax", writer->client.cookie);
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
			     (double)body->writer.item.selection.start_ns / NSEC_PER_SEC);

	if (!delivery->is_head) {
		add_reservation(delivery, response);
		response_add(response, MHD_HTTP_HEADER_CONNECTION, "close");
	}
	body->writer.is_chunked = body_length(body) == MHD_SIZE_UNKNOWN &&
				  strcmp(delivery->request->version, MHD_HTTP_VERSION_1_0) != 0;
	if (body->writer.is_chunked)
		response_add(response, MHD_HTTP_HEADER_TRANSFER_ENCODING, "chunked");
	conclude(delivery,
		 respond(delivery->request->connection,
			 delivery->is_partial ? MHD_HTTP_PARTIAL_CONTENT : MHD_HTTP_OK, response));
}

enum MHD_Result delivery_begin(struct request *request)
{
	struct delivery *delivery = request->delivery = alloc_zeroed(sizeof(*delivery));

	delivery->request = request;
	delivery->is_head = !strcmp(request->method, MHD_HTTP_METHOD_HEAD);
	if (open_item(delivery, request->path) &&
	    set_selection(delivery, delivery->items, &request->query) &&
	    open_companions(delivery) && prepare_body(delivery) && check_conditions(delivery) &&
	    reserve(delivery))
		send_headers(delivery);
	return delivery->result;
}

/* A client that has been sent all that there is has no need to come back. */
static bool may_return(const struct delivery *delivery)
{
	const struct body *body = &delivery->body;

	if (!body->is_complete)
		return delivery->knows_ranges && (body->writer.may_return || !body->writer.ending);
	return delivery->is_partial && body_length(body) != size_of(delivery->items->title);
}

void delivery_end(struct delivery *delivery)
{
	struct body_writer *writer;

	if (!delivery)
		return;
	writer = &delivery->body.writer;
	if (writer->item.source && writer->item.source->end)
		writer->item.source->end(writer);
	if (writer->ref.playback)
		playbacks_release(&writer->ref, may_return(delivery),
				  writer->ending		     ?:
					  delivery->body.is_complete ? "complete" :
								       "the client left");
	pace_restart(&writer->pace);
	muxer_free(delivery->body.muxer);
	for (size_t i = 0; i < delivery->nr_items; i++)
		close_item(&delivery->items[i]);
	free(delivery);
}
