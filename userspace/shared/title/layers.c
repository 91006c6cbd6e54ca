// SPDX-License-Identifier: GPL-2.0
/*
 * Cutting a title into fragments, and giving each unit its place in one.
 *
 * A fragment is a stretch of the media file that begins with a frame. Its bytes only change
 * places, so nothing is lost and the file can be put together again. The header and the
 * trailer, which have no units, are fragments of their own.
 */
#include <string.h>

#include "shared/title/layering.h"
#include "shared/util/alloc.h"
#include "shared/util/units.h"
#include "shared/util/util.h"
#include "lib/media/format.h"

/* A cut moves to a fresh frame that is within this part of a fragment. */
#define SNAP_DIVISOR 4
#define BARE_BYTES (4 * MIB)
/* Sound that lies further from its pictures would come too late for a player. */
#define SKEW_NS (3 * NSEC_PER_SEC)

struct cutter {
	const struct steady_index *plain;
	int64_t fragment_ns;
	struct error_text *why;
	/* By their offsets. */
	struct steady_unit *units;
	/* The numbers of the main track's, and what ordering needs to know of them. */
	size_t *numbers;
	struct frame *frames;
	size_t nr_frames;
	struct steady_index about;
	/* Where the next fragment begins. */
	uint64_t offset;
	size_t unit;
};

static int by_offset(const void *one, const void *other)
{
	const struct steady_unit *a = one, *b = other;

	return (a->offset > b->offset) - (a->offset < b->offset);
}

static bool check_title(const struct steady_index *plain, struct error_text *why)
{
	if (plain->packet_bytes)
		return error_set(why,
				 "the frames of a transport stream are mixed up with its headers");
	if (plain->tracks[plain->summary.main_track].kind != STEADY_MEDIA_VIDEO)
		return error_set(why, "it has no video");
	for (uint32_t i = 0; i < plain->summary.tracks; i++)
		if (plain->tracks[i].lost_units)
			return error_set(why, "its container stores the frames of track %u changed",
					 i);
	return true;
}

/* A key frame is not fresh if a frame that is decoded after it is shown before it. */
static bool list_frames(struct cutter *cutter)
{
	const struct steady_summary *summary = &cutter->plain->summary;
	int64_t due_ns = INT64_MIN;
	struct frame *key = NULL;
	uint64_t end = 0;

	for (size_t i = 0; i < summary->units; i++) {
		const struct steady_unit *unit = &cutter->units[i];
		const bool is_frame = unit->track == summary->main_track;
		struct frame *frame = &cutter->frames[cutter->nr_frames];

		if (unit->offset < end || (is_frame && unit->due_ns < due_ns))
			return error_set(cutter->why,
					 "its frames overlap, or are not stored in order");
		if (cutter->plain->tracks[unit->track].kind == STEADY_MEDIA_AUDIO &&
		    unit->due_ns + SKEW_NS < due_ns)
			return error_set(cutter->why, "its sound is stored far from its pictures");
		end = unit->offset + unit->size;
		if (!is_frame)
			continue;

		due_ns = unit->due_ns;
		*frame = (struct frame){
			.time_ns = unit->time_ns,
			.is_fresh = (unit->flags & (STEADY_UNIT_KEY | STEADY_UNIT_OPEN)) ==
				    STEADY_UNIT_KEY,
			.is_disposable = unit->flags & STEADY_UNIT_DISPOSABLE,
		};
		if (frame->is_fresh)
			key = frame;
		else if (key && frame->time_ns < key->time_ns)
			key->is_fresh = false;
		cutter->numbers[cutter->nr_frames++] = i;
	}
	return true;
}

static bool add_fragment(struct cutter *cutter, uint64_t end, size_t end_unit, uint64_t base_bytes)
{
	struct steady_index *about = &cutter->about;

	if (about->nr_fragments == INDEX_FRAGMENTS_MAX)
		return error_set(cutter->why, "it would have over %d fragments",
				 INDEX_FRAGMENTS_MAX);
	*ARRAY_APPEND(about->fragments, about->nr_fragments) = (struct index_fragment){
		.bytes = end - cutter->offset,
		.units = end_unit - cutter->unit,
		.base_bytes = base_bytes,
	};
	cutter->offset = end;
	cutter->unit = end_unit;
	return true;
}

static bool add_bare(struct cutter *cutter, uint64_t end)
{
	while (cutter->offset < end)
		if (!add_fragment(cutter, MIN(cutter->offset + BARE_BYTES, end), cutter->unit, 0))
			return false;
	return true;
}

static int64_t since_start_ns(const struct cutter *cutter, size_t frame)
{
	return cutter->units[cutter->numbers[frame]].due_ns -
	       cutter->units[cutter->numbers[0]].due_ns;
}

/* The frame with which the fragment after that of @first begins. */
static size_t find_cut(const struct cutter *cutter, size_t first)
{
	const int64_t length_ns = cutter->fragment_ns, snap_ns = length_ns / SNAP_DIVISOR;
	const int64_t goal_ns =
		((since_start_ns(cutter, first) + snap_ns) / length_ns + 1) * length_ns;
	size_t plain = cutter->nr_frames, fresh = 0;
	int64_t nearest_ns = snap_ns + 1;

	for (size_t i = first + 1; i < cutter->nr_frames; i++) {
		const int64_t beyond_ns = since_start_ns(cutter, i) - goal_ns;

		if (beyond_ns >= 0)
			plain = MIN(plain, i);
		if (beyond_ns > snap_ns)
			break;
		if (cutter->frames[i].is_fresh && llabs(beyond_ns) < nearest_ns) {
			nearest_ns = llabs(beyond_ns);
			fresh = i;
		}
	}
	return fresh ?: plain;
}

static uint64_t place(struct steady_unit *unit, uint64_t offset)
{
	unit->stored_offset = offset;
	return offset + unit->size;
}

static bool add_frames(struct cutter *cutter, size_t first, size_t cut)
{
	const struct steady_summary *summary = &cutter->plain->summary;
	const bool is_last = cut == cutter->nr_frames;
	const size_t end_unit = is_last ? summary->units : cutter->numbers[cut];
	const struct steady_unit *last = &cutter->units[end_unit - 1];
	const uint64_t end = is_last ? last->offset + last->size : cutter->units[end_unit].offset;
	uint64_t offset = cutter->offset, base_end = 0;
	size_t order[ORDER_FRAMES_MAX], base;

	if (cut - first > ORDER_FRAMES_MAX || end - offset > INDEX_FRAGMENT_BYTES_MAX ||
	    end_unit - cutter->unit > INDEX_FRAGMENT_UNITS_MAX)
		return error_set(cutter->why, "a fragment would have over %d frames or %s",
				 ORDER_FRAMES_MAX, format_size(INDEX_FRAGMENT_BYTES_MAX).text);

	base = order_frames(cutter->frames + first, cut - first,
			    is_last ? summary->duration_ns : cutter->frames[cut].time_ns,
			    !is_last && !cutter->frames[cut].is_fresh, order);
	for (size_t i = cutter->unit; i < end_unit; i++)
		if (cutter->units[i].track != summary->main_track)
			offset = place(&cutter->units[i], offset);
	for (size_t i = 0; i < cut - first; i++) {
		offset = place(&cutter->units[cutter->numbers[first + order[i]]], offset);
		if (i < base)
			base_end = offset;
	}
	return add_fragment(cutter, end, end_unit, base_end - cutter->offset);
}

static bool cut_all(struct cutter *cutter)
{
	if (!list_frames(cutter) || !add_bare(cutter, cutter->units[0].offset))
		return false;
	for (size_t first = 0, cut; first < cutter->nr_frames; first = cut) {
		cut = find_cut(cutter, first);
		if (!add_frames(cutter, first, cut))
			return false;
	}
	return add_bare(cutter, cutter->plain->summary.media_bytes);
}

static bool encode(struct cutter *cutter, struct steady_index **layered)
{
	struct index_draft draft = { .is_layered = true };
	struct index_bytes bytes;
	int ret;

	for (size_t i = 0; i < cutter->plain->summary.units; i++)
		steady_draft_add(&draft, &cutter->units[i]);
	bytes = steady_draft_finish(&draft, &cutter->about);
	if (bytes.error)
		free(bytes.data);
	ret = bytes.error ?: steady_index_parse(bytes.data, bytes.size, layered);
	return !ret || error_set(cutter->why, "its index cannot be made: %s", strerror(-ret));
}

bool layers_plan(const struct steady_index *plain, int64_t fragment_ns,
		 struct steady_index **layered, struct error_text *why)
{
	const size_t count = plain->summary.units,
		     frames = plain->tracks[plain->summary.main_track].units;
	struct cutter cutter = { plain, fragment_ns, why, .about = *plain };
	bool is_done;

	if (!check_title(plain, why))
		return false;

	cutter.about.summary.fragment_ns = fragment_ns;
	cutter.about.fragments = NULL;
	cutter.about.nr_fragments = 0;
	cutter.units = alloc_array(NULL, count, sizeof(*cutter.units));
	cutter.numbers = alloc_array(NULL, frames, sizeof(*cutter.numbers));
	cutter.frames = alloc_array(NULL, frames, sizeof(*cutter.frames));
	steady_index_units(plain, 0, cutter.units, count);
	qsort(cutter.units, count, sizeof(*cutter.units), by_offset);

	is_done = cut_all(&cutter) && encode(&cutter, layered);
	free(cutter.about.fragments);
	free(cutter.frames);
	free(cutter.numbers);
	free(cutter.units);
	return is_done;
}
