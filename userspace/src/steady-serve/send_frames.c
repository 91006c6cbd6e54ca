// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "shared/util/alloc.h"
#include "shared/util/util.h"
#include "src/steady-serve/reel.h"
#include "src/steady-serve/send_frames.h"

struct sender {
	struct wire *wire;
	struct muxer *muxer;
	const struct steady_index *index;
	const struct course *course;
	/* Each track begins with a key unit. */
	bool has_begun[INDEX_TRACKS_MAX];
};

static bool is_wanted(struct sender *sender, const struct steady_unit *unit, uint64_t number)
{
	const struct course *course = sender->course;

	if (!course->tracks[unit->track] || (unit->flags & STEADY_UNIT_LOST) ||
	    number < course->first_unit || (course->first_unit && unit->time_ns < course->start_ns))
		return false;
	if (unit->track == sender->index->summary.main_track ? number >= course->end_frame :
							       unit->time_ns >= course->stop_ns)
		return false;
	return sender->has_begun[unit->track] |= unit->flags & STEADY_UNIT_KEY;
}

static bool send_from_file(struct sender *sender, const struct steady_unit *unit)
{
	uint8_t *data = muxer_room(sender->muxer, unit);
	int ret;

	if (!data ||
	    !wire_await(sender->wire, unit->stored_offset, unit->stored_offset + unit->span))
		return false;
	ret = steady_index_fetch(sender->index, sender->wire->claim.fd, unit, data);
	if (ret)
		return wire_fail_errno(sender->wire, ret);
	wire_note_offset(sender->wire, unit->stored_offset + unit->span);
	return muxer_write(sender->muxer, unit);
}

static void send_in_order(struct sender *sender)
{
	struct index_walk walk = { sender->index, .number = sender->course->first_unit };

	while (!sender->wire->ending && walk.number < sender->course->end_unit) {
		const struct steady_unit *unit = steady_index_next(&walk);

		if (is_wanted(sender, unit, walk.number - 1))
			send_from_file(sender, unit);
	}
}

/* Each is shown as soon as it is decoded, and until the next. */
static void send_keys(struct sender *sender)
{
	struct key_walk keys = { { sender->index, .number = sender->course->first_unit },
				 .course = sender->course };
	const struct steady_unit *next = course_next_key(&keys);

	while (next && !sender->wire->ending) {
		struct steady_unit unit = *next;

		next = course_next_key(&keys);
		unit.dts = unit.pts;
		unit.due_ns = unit.time_ns;
		unit.duration = next ? next->pts - unit.pts :
				       unit.duration * (int64_t)sender->course->speed;
		send_from_file(sender, &unit);
	}
}

/* Where a unit is in a spool; beyond its prefix if it has not been read. */
static uint64_t place_in(const struct sender *sender, const struct spool *spool,
			 const struct steady_unit *unit)
{
	const uint64_t place =
		unit->stored_offset - sender->index->data_offset - spool->fragment->offset;

	return place + unit->size <= spool->prefix ? place : UINT64_MAX;
}

/*
 * MP4 tells a frame's time by the lengths of those before it, so one that is kept must
 * last for those that are not. The next fragment begins with a frame, which is always kept.
 */
static void stretch_frames(const struct sender *sender, const struct spool *spool,
			   struct steady_unit *units, size_t count)
{
	const struct steady_unit *next = NULL;

	for (struct steady_unit *unit = units + count; unit-- > units;) {
		const bool is_own = unit < units + spool->fragment->units;

		if (unit->track != sender->index->summary.main_track ||
		    (is_own && place_in(sender, spool, unit) == UINT64_MAX))
			continue;
		if (next)
			unit->duration = MAX(next->dts - unit->dts, 0);
		next = unit;
	}
}

static void send_fragment(struct sender *sender, struct reel *reel, struct steady_unit *units)
{
	const struct index_fragment *fragment = reel->sent.fragment;

	stretch_frames(sender, &reel->sent, units,
		       steady_index_units(sender->index, fragment->first_unit, units,
					  fragment->units + 1));

	for (size_t i = 0; i < fragment->units && !sender->wire->ending; i++) {
		const struct steady_unit *unit = &units[i];
		const uint64_t place = place_in(sender, &reel->sent, unit);
		uint8_t *data;

		if (place == UINT64_MAX || !is_wanted(sender, unit, fragment->first_unit + i))
			continue;
		data = muxer_room(sender->muxer, unit);
		if (!data)
			return;
		memcpy(data, reel->sent.data + place, unit->size);
		if (muxer_write(sender->muxer, unit))
			reel_advance(reel, (double)(unit->due_ns - fragment->due_ns) /
						   (double)MAX(fragment->lasts_ns, 1));
	}
}

static void send_layers(struct sender *sender)
{
	struct steady_unit first, last, *units = NULL;
	struct reel reel;

	steady_index_units(sender->index, sender->course->first_unit, &first, 1);
	steady_index_units(sender->index, sender->course->end_unit - 1, &last, 1);
	reel = reel_begin(sender->wire, first.offset, last.offset);
	while (reel_turn(&reel)) {
		units = alloc_array(units, reel.sent.fragment->units + 1, sizeof(*units));
		send_fragment(sender, &reel, units);
	}
	free(units);
	reel_end(&reel);
}

bool send_frames(struct wire *wire, struct muxer *muxer)
{
	struct sender sender = { wire, muxer, wire->claim.title->index,
				 .course = &wire->claim.course };

	if (!muxer_begin(muxer))
		return false;
	if (sender.course->way == WAY_KEYS)
		send_keys(&sender);
	else if (sender.index->nr_fragments)
		send_layers(&sender);
	else
		send_in_order(&sender);
	return !wire->ending && muxer_end(muxer);
}
