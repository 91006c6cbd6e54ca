// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * What follows from an index's units, and so is not stored.
 */
#include <errno.h>
#include <stdlib.h>
#include <sys/param.h>

#include "lib/media/format.h"

/* A title that claims more is broken. */
#define DURATION_MAX_NS (366 * 86400 * INDEX_NS_PER_S)

static int64_t lasts_ns(const struct steady_index *index, const struct steady_unit *unit)
{
	const struct steady_media_track *track = &index->tracks[unit->track];
	const double seconds =
		(double)unit->duration * track->tick_numerator / track->tick_denominator;

	return (int64_t)(MIN(seconds, 60) * INDEX_NS_PER_S + 0.5);
}

static bool plays(const struct steady_media_track *track)
{
	return track->kind == STEADY_MEDIA_VIDEO || track->kind == STEADY_MEDIA_AUDIO;
}

/* Any video outweighs any sound, but for a cover, which has one frame. */
static uint64_t weight_of(const struct steady_media_track *track)
{
	if (!plays(track) || track->units < 2)
		return 0;
	return track->bytes + (track->kind == STEADY_MEDIA_VIDEO ? INT64_MAX : 0);
}

static int count_units(struct steady_index *index)
{
	struct steady_summary *summary = &index->summary;
	struct index_walk walk = { .index = index };
	const struct steady_unit *unit;

	while ((unit = steady_index_next(&walk))) {
		struct steady_media_track *track = &index->tracks[unit->track];

		track->units++;
		track->key_units += !!(unit->flags & STEADY_UNIT_KEY);
		track->lost_units += !!(unit->flags & STEADY_UNIT_LOST);
		track->bytes += unit->size;
		if (plays(track))
			summary->duration_ns =
				MAX(summary->duration_ns, unit->time_ns + lasts_ns(index, unit));
	}

	for (uint32_t i = 0; i < summary->tracks; i++)
		if (weight_of(&index->tracks[i]) > weight_of(&index->tracks[summary->main_track]))
			summary->main_track = i;
	if (!weight_of(&index->tracks[summary->main_track]) || !summary->duration_ns ||
	    summary->duration_ns > DURATION_MAX_NS)
		return -EBADMSG;

	summary->mean_rate = (uint64_t)MIN(
		(double)summary->media_bytes * INDEX_NS_PER_S / (double)summary->duration_ns + 1,
		(double)STEADY_RATE_MAX);
	return 0;
}

static void mark_blocks(struct steady_index *index)
{
	struct index_walk walk = { .index = index };
	int64_t due_ns = INT64_MIN, first_ns = INT64_MAX;
	const struct steady_unit *unit;
	uint64_t end = 0;

	while ((unit = steady_index_next(&walk))) {
		struct index_block *block = &index->blocks[(walk.number - 1) / INDEX_BLOCK_UNITS];

		if (unit->track == index->summary.main_track) {
			first_ns = MIN(first_ns, unit->due_ns);
			due_ns = MAX(due_ns, unit->due_ns);
			end = MAX(end, unit->offset + unit->span);
		}
		block->due_ns = due_ns;
		block->end = end;
	}
	index->frame_rate = (double)(index->tracks[index->summary.main_track].units - 1) *
			    INDEX_NS_PER_S / (double)MAX(due_ns - first_ns, 1);
}

/*
 * The main track's places in the file count the other tracks' bytes too. A long header
 * gets seconds of its own at the mean rate, or it would be the highest peak of all.
 */
static int make_schedule(struct steady_index *index)
{
	struct steady_summary *summary = &index->summary;
	struct steady_slots *slots = &summary->schedule;
	struct index_walk walk = { .index = index };
	const struct steady_unit *unit = steady_index_next_frame(&walk);
	const uint64_t lead_in =
		MIN(unit->offset / summary->mean_rate, STEADY_SCHEDULE_SECONDS_MAX / 2);
	const size_t room = MIN(lead_in + howmany(summary->duration_ns, INDEX_NS_PER_S),
				STEADY_SCHEDULE_SECONDS_MAX);
	const int64_t first_ns = unit->due_ns;
	uint64_t end = lead_in * summary->mean_rate;

	index->frames_start = unit->offset;
	slots->slot_ns = INDEX_NS_PER_S;
	slots->bytes = calloc(room, sizeof(*slots->bytes));
	if (!slots->bytes)
		return -ENOMEM;
	for (size_t i = 0; i < lead_in; i++)
		slots->bytes[i] = summary->mean_rate;

	for (slots->count = lead_in + 1; unit; unit = steady_index_next_frame(&walk)) {
		const uint64_t second = lead_in + MAX(unit->due_ns - first_ns, 0) / INDEX_NS_PER_S;

		if (second >= STEADY_SCHEDULE_SECONDS_MAX)
			break;
		slots->count = MAX(slots->count, MIN(second + 1, room));
		if (unit->offset + unit->span > end) {
			slots->bytes[slots->count - 1] += unit->offset + unit->span - end;
			end = unit->offset + unit->span;
		}
	}
	index->frames_end = unit ? summary->media_bytes : end;

	for (size_t i = 0; i < slots->count; i++)
		summary->peak_rate = MAX(summary->peak_rate, slots->bytes[i]);
	index->memory += room * sizeof(*slots->bytes);
	return 0;
}

int steady_index_sum_up(struct steady_index *index)
{
	const int ret = count_units(index);

	if (ret)
		return ret;
	mark_blocks(index);
	return make_schedule(index);
}

static int by_length(const void *one, const void *other)
{
	const uint32_t *a = one, *b = other;

	return (*a > *b) - (*a < *b);
}

/* The units must not overlap in the media file, or it could not be put together again. */
static bool check_fragment(struct index_fragment *fragment, struct index_walk *walk)
{
	const struct steady_index *index = walk->index;
	const uint64_t start = index->data_offset + fragment->offset;
	uint64_t end = fragment->offset;

	for (uint64_t i = 0; i < fragment->units; i++) {
		const struct steady_unit *unit = steady_index_next(walk);
		const uint64_t place = unit->stored_offset - start;
		const bool is_frame = unit->track == index->summary.main_track;

		if (unit->offset < end || place > fragment->bytes ||
		    unit->size > fragment->bytes - place)
			return false;
		end = unit->offset + unit->size;

		if (is_frame && !fragment->frames)
			fragment->due_ns = unit->due_ns;
		if (place + unit->size <= fragment->base_bytes)
			fragment->base_frames += is_frame;
		else if (is_frame)
			fragment->steps[fragment->frames - fragment->base_frames] =
				place + unit->size;
		else
			return false;
		fragment->frames += is_frame;
	}

	qsort(fragment->steps, fragment->frames - fragment->base_frames, sizeof(*fragment->steps),
	      by_length);
	return end <= fragment->offset + fragment->bytes;
}

/* One without frames, such as a header, takes no time. */
static void time_fragments(struct steady_index *index)
{
	int64_t next_ns = index->summary.duration_ns;

	for (uint32_t i = index->nr_fragments; i--;) {
		struct index_fragment *fragment = &index->fragments[i];

		fragment->due_ns =
			fragment->frames ? MAX(MIN(fragment->due_ns, next_ns), 0) : next_ns;
		fragment->lasts_ns = next_ns - fragment->due_ns;
		next_ns = fragment->due_ns;
	}
}

int steady_index_check_layers(struct steady_index *index)
{
	const uint64_t frames = index->tracks[index->summary.main_track].units;
	struct index_walk walk = { .index = index };
	uint32_t *steps;

	if (!index->nr_fragments)
		return 0;
	steps = index->steps = calloc(frames, sizeof(*steps));
	if (!steps)
		return -ENOMEM;
	index->memory += frames * sizeof(*steps) + index->nr_fragments * sizeof(*index->fragments);

	for (uint32_t i = 0; i < index->nr_fragments; i++) {
		struct index_fragment *fragment = &index->fragments[i];

		fragment->steps = steps;
		if (!check_fragment(fragment, &walk))
			return -EBADMSG;
		steps += fragment->frames - fragment->base_frames;
	}
	time_fragments(index);
	return 0;
}
