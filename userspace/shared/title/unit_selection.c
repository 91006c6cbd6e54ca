// SPDX-License-Identifier: GPL-2.0
/* Which units of a title a playback sends. */
#include <math.h>

#include "lib/media/restore.h"
#include "shared/title/selection.h"
#include "shared/util/units.h"
#include "shared/util/util.h"

/* Each key frame costs a seek. */
#define KEYS_PER_SECOND 8
/* Units are stored no further than this from others of their time. */
#define SKEW_NS (3 * NSEC_PER_SEC)
/* A track of which more than this part cannot be read is of no use. */
#define LOST_DIVISOR 100
/* 29.97 frames a second pass for 30. */
#define FPS_TOLERANCE 1.01

static bool choose_tracks(struct unit_selection *selection, const struct query *query,
			  const struct steady_index *index, struct error_text *why)
{
	for (uint32_t i = 0; i < INDEX_TRACKS_MAX; i++) {
		const struct steady_media_track *track =
			i < index->summary.tracks ? &index->tracks[i] : NULL;

		if (query->tracks[i] && !(track && track->units))
			return error_set(why, "it has no track %u", i);
		if (!track)
			continue;

		if (selection->mode == SEND_KEYS)
			selection->tracks[i] = i == index->summary.main_track;
		else if (query->names_tracks)
			selection->tracks[i] = query->tracks[i];
		else
			selection->tracks[i] = i == index->summary.main_track ||
					       (track->kind == STEADY_MEDIA_AUDIO && track->units);
		if (selection->tracks[i] && track->lost_units > track->units / LOST_DIVISOR)
			return error_set(why, "its container stores the frames of track %u changed",
					 i);
	}
	return true;
}

static bool choose_fps(struct unit_selection *selection, const struct query *query,
		       const struct steady_index *index, struct error_text *why)
{
	const struct steady_media_track *track = &index->tracks[index->summary.main_track];
	const double own = index->frame_rate;

	if (query->fps_most <= 0)
		return true;
	if (track->kind != STEADY_MEDIA_VIDEO)
		return error_set(why, "it has no video");
	if (query->fps_least > own * FPS_TOLERANCE)
		return error_set(why, "it has only %.4g frames a second", own);
	if (!index->nr_fragments)
		return query->fps_most * FPS_TOLERANCE >= own ||
		       error_set(
			       why,
			       "it has %.4g frames a second; for fewer, 'steadyctl import --layers' it",
			       own);

	selection->fps_own = own;
	selection->fps_least = query->fps_least * FPS_TOLERANCE < own ? query->fps_least : own;
	selection->fps_most = query->fps_most * FPS_TOLERANCE < own ? query->fps_most : own;
	return true;
}

/* A frame that is shown after the stop goes too, if it is decoded before one that is not. */
static void find_end(struct unit_selection *selection, const struct steady_index *index)
{
	const int64_t key = steady_index_key_by_time(index, selection->stop_ns - 1);
	struct index_walk walk = { index, .number = MAX(key, 0) };
	const struct steady_unit *unit;

	selection->end_frame = selection->end_unit =
		key < 0 ? index->summary.units : walk.number + 1;
	while (key >= 0 && (unit = steady_index_next(&walk)) &&
	       unit->due_ns < selection->stop_ns + SKEW_NS) {
		if (unit->time_ns >= selection->stop_ns)
			continue;
		selection->end_unit = walk.number;
		if (unit->track == index->summary.main_track)
			selection->end_frame = walk.number;
	}
}

bool unit_selection_set(struct unit_selection *selection, const struct query *query,
			const struct steady_index *index, struct error_text *why)
{
	const int64_t key = steady_index_key_by_time(index, query->start_ns);
	struct steady_unit first;

	*selection = (struct unit_selection){
		.mode = query->speed > 1 ? SEND_KEYS : SEND_FRAMES,
		.stop_ns = query->stop_ns ?: INT64_MAX,
		.speed = query->speed,
	};
	if (key < 0)
		return error_set(why, "it lasts only %s",
				 format_time(index->summary.duration_ns).text);
	if (selection->mode == SEND_KEYS &&
	    index->tracks[index->summary.main_track].kind != STEADY_MEDIA_VIDEO)
		return error_set(why, "it has no video");

	selection->first_unit = query->start_ns ? key : 0;
	steady_index_units(index, selection->first_unit, &first, 1);
	selection->offset = first.stored_offset;
	selection->start_ns = query->start_ns ? first.time_ns : 0;
	find_end(selection, index);
	return choose_tracks(selection, query, index, why) &&
	       choose_fps(selection, query, index, why);
}

double unit_selection_fps(const struct unit_selection *selection, unsigned int level)
{
	return selection->fps_most -
	       (selection->fps_most - selection->fps_least) * level / (QUALITY_LEVELS - 1);
}

uint64_t unit_selection_prefix(const struct unit_selection *selection,
			       const struct index_fragment *fragment, unsigned int level)
{
	if (selection->mode == SEND_BYTES)
		return fragment->bytes;
	if (!fragment->units)
		return 0;
	if (selection->fps_most <= 0)
		return fragment->bytes;
	return steady_fragment_prefix(
		fragment, lround(fragment->frames * unit_selection_fps(selection, level) /
				 selection->fps_own));
}

/* A stream goes only forward, which a layered title's key frames may not. */
const struct steady_unit *unit_selection_next_key(struct key_walk *keys)
{
	const struct steady_unit *unit;

	while ((unit = steady_index_next_frame(&keys->walk)) &&
	       keys->walk.number <= keys->selection->end_frame) {
		if ((unit->flags & (STEADY_UNIT_KEY | STEADY_UNIT_LOST)) != STEADY_UNIT_KEY ||
		    (keys->end &&
		     (unit->time_ns < keys->next_ns || unit->stored_offset < keys->end)))
			continue;
		keys->next_ns =
			unit->time_ns + keys->selection->speed * NSEC_PER_SEC / KEYS_PER_SECOND;
		keys->end = unit->stored_offset + unit->span;
		return unit;
	}
	return NULL;
}
