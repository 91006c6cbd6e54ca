// SPDX-License-Identifier: GPL-2.0
/* The body of a response to a GET of a file. */
#include <inttypes.h>
#include <stdio.h>

#include "lib/media/restore.h"
#include "shared/util/alloc.h"
#include "shared/util/clock.h"
#include "src/steady-serve/handlers.h"
#include "src/steady-serve/sending.h"

#define DIVIDER_SIZE 256

/* A file that has only a rate is taken to have units of this length. */
#define NOMINAL_UNITS_PER_SECOND 10
#define GROWTH_POLL_NS (20 * NSEC_PER_MSEC)
/* So much of the end of a recording is taken to be in memory still. */
#define FRESH_SECONDS 10

/* Goes through the ends of a title's frames. */
struct marker {
	struct body_writer *writer;
	struct index_walk walk;
	uint64_t nominal;
	struct mark next;
};

static void step(struct marker *marker)
{
	const uint64_t rate = marker->writer->item.title->rate;
	const struct steady_unit *unit =
		marker->walk.index ? steady_index_next_frame(&marker->walk) : NULL;

	if (unit) {
		marker->next = (struct mark){ unit->offset + unit->span, unit->due_ns };
	} else if (marker->walk.index || !rate) {
		marker->next.end = UINT64_MAX;
	} else {
		marker->next.due_ns = marker->nominal++ * (NSEC_PER_SEC / NOMINAL_UNITS_PER_SECOND);
		marker->next.end += howmany(rate, NOMINAL_UNITS_PER_SECOND);
	}
}

static void marker_begin(struct marker *marker, struct body_writer *writer, uint64_t offset)
{
	const struct steady_index *index = writer->item.title->index;

	*marker = (struct marker){ writer, .walk.index = index, .next.end = offset };
	if (index)
		marker->walk.number = steady_index_unit_near(index, offset);
	while (marker->next.end <= offset)
		step(marker);
	pace_restart(&writer->pace);
	writer->has_read = false;
}

static void mark_up_to(struct marker *marker, uint64_t offset)
{
	for (; marker->next.end <= offset; step(marker))
		writer_mark(marker->writer, marker->next.due_ns);
}

static bool send_plain(struct marker *marker, struct range range)
{
	while (range.start < range.end) {
		if (!writer_send_piece(marker->writer, &range.start, range.end))
			return false;
		mark_up_to(marker, range.start);
	}
	return true;
}

static bool send_fragment(struct marker *marker, struct fragment_reader *reader,
			  const uint8_t *media, struct range *range)
{
	const struct index_fragment *fragment = reader->sent.fragment;
	const uint64_t end = MIN(range->end, fragment->offset + fragment->bytes);

	while (range->start < end) {
		const uint64_t done = range->start - fragment->offset;
		const size_t size = MIN(end - range->start, reader->writer->piece_bytes);

		if (!writer_write(reader->writer, media + done, size))
			return false;
		range->start += size;
		mark_up_to(marker, range->start);
		if (fragment->frames &&
		    !reader_advance(reader, (double)done / (double)fragment->bytes))
			return false;
	}
	return true;
}

static bool send_layered(struct marker *marker, struct range range)
{
	struct fragment_reader reader = reader_begin(marker->writer, range.start, range.end - 1);
	uint8_t *media = NULL;

	while (reader_next(&reader)) {
		media = alloc_array(media, reader.sent.fragment->bytes, 1);
		steady_fragment_restore(marker->walk.index, reader.sent.fragment, reader.sent.data,
					media);
		send_fragment(marker, &reader, media, &range);
	}
	free(media);
	reader_end(&reader);
	return !marker->writer->ending;
}

/* That of a layered title is of the file that it was made of. */
static bool send_range(struct body_writer *writer, struct range range)
{
	const struct steady_index *index = writer->item.title->index;
	struct marker marker;

	marker_begin(&marker, writer, range.start);
	return (index && index->nr_fragments ? send_layered : send_plain)(&marker, range);
}

/* Sends it until it stops growing. A recorder that is slower than it said is not the disk's drift. */
static bool send_recording(struct body_writer *writer)
{
	const uint64_t fresh_bytes = FRESH_SECONDS * writer->item.title->rate;
	struct range range = { 0 };
	struct marker marker;
	struct stat status;
	bool grows = true;

	marker_begin(&marker, writer, 0);
	while (grows) {
		grows = recording_rate(&writer->item.title->status);
		if (fstat(writer->item.fd, &status))
			return writer_fail(writer, "the file is gone");

		range = (struct range){ range.end, MAX(status.st_size, (off_t)range.end) };
		writer->cached =
			(struct range){ range.end - MIN(range.end, fresh_bytes), range.end };
		if (!send_plain(&marker, range))
			return false;
		if (grows && range.start == range.end &&
		    !writer_sleep(writer, clock_now_ns() + GROWTH_POLL_NS))
			return false;
		if (range.start == range.end)
			pace_note_wait(&writer->pace, clock_now_ns());
	}
	return true;
}

/* What goes before a part, or after the last. Returns its length. */
static size_t write_divider(const struct body *body, size_t part, char *text)
{
	const struct range *range = body->ranges.items + part;

	if (body->ranges.count < 2)
		return 0;
	if (part == body->ranges.count)
		return snprintf(text, DIVIDER_SIZE, "\r\n--%s--\r\n", body->boundary);
	return snprintf(text, DIVIDER_SIZE,
			"\r\n--%s\r\nContent-Type: %s\r\nContent-Range: bytes %" PRIu64 "-%" PRIu64
			"/%s\r\n\r\n",
			body->boundary, body->type, range->start, range->end - 1, body->whole);
}

uint64_t body_length(const struct body *body)
{
	char divider[DIVIDER_SIZE];
	uint64_t length = write_divider(body, body->ranges.count, divider);

	if (body->muxer || body->follows)
		return MHD_SIZE_UNKNOWN;
	for (size_t i = 0; i < body->ranges.count; i++)
		length += write_divider(body, i, divider) + body->ranges.items[i].end -
			  body->ranges.items[i].start;
	return length;
}

static bool send_parts(struct body *body)
{
	char divider[DIVIDER_SIZE];

	for (size_t i = 0; i < body->ranges.count; i++)
		if (!writer_write(&body->writer, divider, write_divider(body, i, divider)) ||
		    !send_range(&body->writer, body->ranges.items[i]))
			return false;
	return writer_write(&body->writer, divider,
			    write_divider(body, body->ranges.count, divider));
}

bool body_send(struct body *body)
{
	writer_begin(&body->writer);
	if (body->muxer)
		body->is_complete = send_frames(&body->writer, body->muxer);
	else
		body->is_complete =
			body->follows ? send_recording(&body->writer) : send_parts(body);
	return body->is_complete;
}
