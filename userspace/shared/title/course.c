// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <string.h>

#include "lib/media/restore.h"
#include "shared/title/course.h"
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

static bool choose_tracks(struct course *course, const struct wish *wish,
			  const struct steady_index *index, struct error_text *why)
{
	for (uint32_t i = 0; i < INDEX_TRACKS_MAX; i++) {
		const struct steady_media_track *track =
			i < index->summary.tracks ? &index->tracks[i] : NULL;

		if (wish->tracks[i] && !(track && track->units))
			return error_set(why, "it has no track %u", i);
		if (!track)
			continue;

		if (course->way == WAY_KEYS)
			course->tracks[i] = i == index->summary.main_track;
		else if (wish->names_tracks)
			course->tracks[i] = wish->tracks[i];
		else
			course->tracks[i] = i == index->summary.main_track ||
					    (track->kind == STEADY_MEDIA_AUDIO && track->units);
		if (course->tracks[i] && track->lost_units > track->units / LOST_DIVISOR)
			return error_set(why, "its container stores the frames of track %u changed",
					 i);
	}
	return true;
}

static bool choose_fps(struct course *course, const struct wish *wish,
		       const struct steady_index *index, struct error_text *why)
{
	const struct steady_media_track *track = &index->tracks[index->summary.main_track];
	const double own = index->frame_rate;

	if (wish->fps_most <= 0)
		return true;
	if (track->kind != STEADY_MEDIA_VIDEO)
		return error_set(why, "it has no video");
	if (wish->fps_least > own * FPS_TOLERANCE)
		return error_set(why, "it has only %.4g frames a second", own);
	if (!index->nr_fragments)
		return wish->fps_most * FPS_TOLERANCE >= own ||
		       error_set(
			       why,
			       "it has %.4g frames a second; for fewer, 'steadyctl import --layers' it",
			       own);

	course->fps_own = own;
	course->fps_least = wish->fps_least * FPS_TOLERANCE < own ? wish->fps_least : own;
	course->fps_most = wish->fps_most * FPS_TOLERANCE < own ? wish->fps_most : own;
	return true;
}

/* A frame that is shown after the stop goes too, if it is decoded before one that is not. */
static void find_end(struct course *course, const struct steady_index *index)
{
	const int64_t key = steady_index_key_by_time(index, course->stop_ns - 1);
	struct index_walk walk = { index, .number = MAX(key, 0) };
	const struct steady_unit *unit;

	course->end_frame = course->end_unit = key < 0 ? index->summary.units : walk.number + 1;
	while (key >= 0 && (unit = steady_index_next(&walk)) &&
	       unit->due_ns < course->stop_ns + SKEW_NS) {
		if (unit->time_ns >= course->stop_ns)
			continue;
		course->end_unit = walk.number;
		if (unit->track == index->summary.main_track)
			course->end_frame = walk.number;
	}
}

bool course_set(struct course *course, const struct wish *wish, const struct steady_index *index,
		struct error_text *why)
{
	const int64_t key = steady_index_key_by_time(index, wish->start_ns);
	struct steady_unit first;

	*course = (struct course){
		.way = wish->speed > 1 ? WAY_KEYS : WAY_FRAMES,
		.stop_ns = wish->stop_ns ?: INT64_MAX,
		.speed = wish->speed,
	};
	if (key < 0)
		return error_set(why, "it lasts only %s",
				 format_time(index->summary.duration_ns).text);
	if (course->way == WAY_KEYS &&
	    index->tracks[index->summary.main_track].kind != STEADY_MEDIA_VIDEO)
		return error_set(why, "it has no video");

	course->first_unit = wish->start_ns ? key : 0;
	steady_index_units(index, course->first_unit, &first, 1);
	course->offset = first.stored_offset;
	course->start_ns = wish->start_ns ? first.time_ns : 0;
	find_end(course, index);
	return choose_tracks(course, wish, index, why) && choose_fps(course, wish, index, why);
}

double course_fps(const struct course *course, unsigned int level)
{
	return course->fps_most -
	       (course->fps_most - course->fps_least) * level / (COURSE_LEVELS - 1);
}

uint64_t course_prefix(const struct course *course, const struct index_fragment *fragment,
		       unsigned int level)
{
	if (course->way == WAY_BYTES)
		return fragment->bytes;
	if (!fragment->units)
		return 0;
	if (course->fps_most <= 0)
		return fragment->bytes;
	return steady_fragment_prefix(
		fragment, lround(fragment->frames * course_fps(course, level) / course->fps_own));
}

/* A stream goes only forward, which a layered title's key frames may not. */
const struct steady_unit *course_next_key(struct key_walk *keys)
{
	const struct steady_unit *unit;

	while ((unit = steady_index_next_frame(&keys->walk)) &&
	       keys->walk.number <= keys->course->end_frame) {
		if ((unit->flags & (STEADY_UNIT_KEY | STEADY_UNIT_LOST)) != STEADY_UNIT_KEY ||
		    (keys->end &&
		     (unit->time_ns < keys->next_ns || unit->stored_offset < keys->end)))
			continue;
		keys->next_ns =
			unit->time_ns + keys->course->speed * NSEC_PER_SEC / KEYS_PER_SECOND;
		keys->end = unit->stored_offset + unit->span;
		return unit;
	}
	return NULL;
}
