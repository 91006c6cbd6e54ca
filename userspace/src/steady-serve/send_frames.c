// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "shared/util/alloc.h"
#include "src/steady-serve/sending.h"

struct sender {
	struct body_writer *writer;
	struct muxer *muxer;
	const struct steady_index *index;
	const struct unit_selection *selection;
	/* Each track begins with a key unit. */
	bool has_begun[INDEX_TRACKS_MAX];
};

static bool is_wanted(struct sender *sender, const struct steady_unit *unit, uint64_t number)
{
	const struct unit_selection *selection = sender->selection;

	if (!selection->tracks[unit->track] || (unit->flags & STEADY_UNIT_LOST) ||
	    number < selection->first_unit ||
	    (selection->first_unit && unit->time_ns < selection->start_ns))
		return false;
	if (unit->track == sender->index->summary.main_track ? number >= selection->end_frame :
							       unit->time_ns >= selection->stop_ns)
		return false;
	return sender->has_begun[unit->track] |= unit->flags & STEADY_UNIT_KEY;
}

static bool send_from_file(struct sender *sender, const struct steady_unit *unit)
{
	uint8_t *data = muxer_room(sender->muxer, unit);
	int ret;

	if (!data ||
	    !writer_await(sender->writer, unit->stored_offset, unit->stored_offset + unit->span))
		return false;
	ret = steady_index_fetch(sender->index, sender->writer->item.fd, unit, data);
	if (ret)
		return writer_fail_errno(sender->writer, ret);
	writer_note_offset(sender->writer, unit->stored_offset + unit->span);
	return muxer_write(sender->muxer, unit);
}

static void send_in_order(struct sender *sender)
{
	struct index_walk walk = { sender->index, .number = sender->selection->first_unit };

	while (!sender->writer->ending && walk.number < sender->selection->end_unit) {
		const struct steady_unit *unit = steady_index_next(&walk);

		if (is_wanted(sender, unit, walk.number - 1))
			send_from_file(sender, unit);
	}
}

/* Each is shown as soon as it is decoded, and until the next. */
static void send_keys(struct sender *sender)
{
	struct key_walk keys = { { sender->index, .number = sender->selection->first_unit },
				 .selection = sender->selection };
	const struct steady_unit *next = unit_selection_next_key(&keys);

	while (next && !sender->writer->ending) {
		struct steady_unit unit = *next;

		next = unit_selection_next_key(&keys);
		unit.dts = unit.pts;
		unit.due_ns = unit.time_ns;
		unit.duration = next ? next->pts - unit.pts :
				       unit.duration * (int64_t)sender->selection->speed;
		send_from_file(sender, &unit);
	}
}

/* Where a unit is in a buffer; beyond its prefix if it has not been read. */
static uint64_t place_in(const struct sender *sender, const struct fragment_buffer *buffer,
			 const struct steady_unit *unit)
{
	const uint64_t place =
		unit->stored_offset - sender->index->data_offset - buffer->fragment->offset;

	return place + unit->size <= buffer->prefix ? place : UINT64_MAX;
}

/*
 * MP4 tells a frame's time by the lengths of those before it, so one that is kept must
 * last for those that are not. The next fragment begins with a frame, which is always kept.
 */
static void stretch_frames(const struct sender *sender, const struct fragment_buffer *buffer,
			   struct steady_unit *units, size_t count)
{
	const struct steady_unit *next = NULL;

	for (struct steady_unit *unit = units + count; unit-- > units;) {
		const bool is_own = unit < units + buffer->fragment->units;

		if (unit->track != sender->index->summary.main_track ||
		    (is_own && place_in(sender, buffer, unit) == UINT64_MAX))
			continue;
		if (next)
			unit->duration = MAX(next->dts - unit->dts, 0);
		next = unit;
	}
}

static void send_fragment(struct sender *sender, struct fragment_reader *reader,
			  struct steady_unit *units)
{
	const struct index_fragment *fragment = reader->sent.fragment;

	stretch_frames(sender, &reader->sent, units,
		       steady_index_units(sender->index, fragment->first_unit, units,
					  fragment->units + 1));

	for (size_t i = 0; i < fragment->units && !sender->writer->ending; i++) {
		const struct steady_unit *unit = &units[i];
		const uint64_t place = place_in(sender, &reader->sent, unit);
		uint8_t *data;

		if (place == UINT64_MAX || !is_wanted(sender, unit, fragment->first_unit + i))
			continue;
		data = muxer_room(sender->muxer, unit);
		if (!data)
			return;
		memcpy(data, reader->sent.data + place, unit->size);
		if (muxer_write(sender->muxer, unit))
			reader_advance(reader, (double)(unit->due_ns - fragment->due_ns) /
						       (double)MAX(fragment->lasts_ns, 1));
	}
}

static void send_layers(struct sender *sender)
{
	struct steady_unit first, last, *units = NULL;
	struct fragment_reader reader;

	steady_index_units(sender->index, sender->selection->first_unit, &first, 1);
	steady_index_units(sender->index, sender->selection->end_unit - 1, &last, 1);
	reader = reader_begin(sender->writer, first.offset, last.offset);
	while (reader_next(&reader)) {
		units = alloc_array(units, reader.sent.fragment->units + 1, sizeof(*units));
		send_fragment(sender, &reader, units);
	}
	free(units);
	reader_end(&reader);
}

bool send_frames(struct body_writer *writer, struct muxer *muxer)
{
	struct sender sender = { writer, muxer, writer->item.title->index,
				 .selection = &writer->item.selection };

	if (!muxer_begin(muxer))
		return false;
	if (sender.selection->mode == SEND_KEYS)
		send_keys(&sender);
	else if (sender.index->nr_fragments)
		send_layers(&sender);
	else
		send_in_order(&sender);
	return !writer->ending && muxer_end(muxer);
}
