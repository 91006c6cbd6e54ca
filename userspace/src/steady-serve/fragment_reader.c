// SPDX-License-Identifier: GPL-2.0
/*
 * Reading a layered title: each fragment while the one before it is sent.
 *
 * The frames of a fragment are sent in another order than they are stored in, and a stream
 * must be read in order. So they pass through memory.
 */
#include "lib/media/restore.h"
#include "shared/util/alloc.h"
#include "shared/util/util.h"
#include "src/steady-serve/sending.h"

/* The kernel sees where the reader is only between reads. */
#define PIECE_MAX (256 * KIB)
#define PIECE_MIN (32 * KIB)

static void fit(struct fragment_buffer *buffer)
{
	if (buffer->room < buffer->prefix || buffer->room / 2 > buffer->prefix) {
		free(buffer->data);
		buffer->room = buffer->prefix + buffer->prefix / 8 + 1;
		buffer->data = alloc_array(NULL, buffer->room, 1);
	}
}

static bool choose_prefix(struct fragment_reader *reader, bool is_due)
{
	if (!reader->writer->item.source->choose_prefix(reader, is_due))
		return false;
	if (is_due || reader->next.prefix)
		fit(&reader->next);
	return true;
}

static void queue_next(struct fragment_reader *reader, const struct index_fragment *fragment)
{
	reader->next.fragment = fragment <= reader->last ? fragment : NULL;
	reader->next.loaded = reader->next.prefix = 0;
	if (reader->next.fragment)
		choose_prefix(reader, false);
}

struct fragment_reader reader_begin(struct body_writer *writer, uint64_t first, uint64_t last)
{
	const struct steady_index *index = writer->item.title->index;
	struct fragment_reader reader = {
		writer, .last = &index->fragments[steady_fragment_at(index, last)]
	};

	queue_next(&reader, &index->fragments[steady_fragment_at(index, first)]);
	return reader;
}

void reader_end(struct fragment_reader *reader)
{
	free(reader->sent.data);
	free(reader->next.data);
}

/* Unless it @must, it reads only what has come from the disk already. */
static bool load(struct fragment_reader *reader, uint64_t goal, bool must)
{
	struct fragment_buffer *next = &reader->next;
	struct body_writer *writer = reader->writer;

	while (next->loaded < goal) {
		const uint64_t offset = writer->item.title->index->data_offset +
					next->fragment->offset + next->loaded;
		const size_t size = MIN(goal - next->loaded, PIECE_MAX);
		int ret;

		if (must ? !writer_await(writer, offset, offset + size) :
			   !readahead_has_reached(writer, offset + size))
			break;
		ret = steady_read_fully(writer->item.fd, next->data + next->loaded, size, offset);
		if (ret)
			return writer_fail_errno(writer, ret);
		next->loaded += size;
		writer_note_offset(writer, offset + size - 1);
	}
	return !writer->ending;
}

bool reader_next(struct fragment_reader *reader)
{
	const struct fragment_buffer spare = reader->sent;

	if (reader->writer->ending || !reader->next.fragment || !choose_prefix(reader, true) ||
	    !load(reader, reader->next.prefix, true))
		return false;
	reader->sent = reader->next;
	reader->next = spare;
	queue_next(reader, reader->sent.fragment + 1);
	return true;
}

/* The stream goes on evenly, however much has been read. */
bool reader_advance(struct fragment_reader *reader, double part)
{
	const struct fragment_buffer *next = &reader->next;
	const uint64_t goal = (uint64_t)((double)next->prefix * MAX(MIN(part, 1), 0));
	struct body_writer *writer = reader->writer;

	if (goal >= next->loaded + MIN(PIECE_MIN, next->prefix / 16) && !load(reader, goal, false))
		return false;
	if (goal)
		writer->item.offset =
			writer->item.title->index->data_offset + next->fragment->offset + goal - 1;
	return true;
}
