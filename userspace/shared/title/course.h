/* SPDX-License-Identifier: GPL-2.0 */
/* Which units of a title a playback sends. */
#ifndef STEADY_TITLE_COURSE_H
#define STEADY_TITLE_COURSE_H

#include "shared/title/wish.h"

/* A range of frame rates is served in so many steps. Level 0 is the highest. */
#define COURSE_LEVELS 4

enum way {
	/* The file as it is. */
	WAY_BYTES,
	WAY_FRAMES,
	WAY_KEYS,
};

/* All zero for the file's bytes. */
struct course {
	enum way way;
	/* Its units are from the first up to the end, and its frames up to their own. */
	uint64_t first_unit, end_unit, end_frame;
	/* Where the first is stored. */
	uint64_t offset;
	/* The start has been moved back to a key frame. */
	int64_t start_ns, stop_ns;
	uint64_t speed;
	/* The range, of which the title's own is the limit; 0 for all frames. */
	double fps_least, fps_most, fps_own;
	bool tracks[INDEX_TRACKS_MAX];
};

/* For a wish that is of frames. Comes with a reason if the title cannot be sent so. */
bool course_set(struct course *course, const struct wish *wish, const struct steady_index *index,
		struct error_text *why);

static inline unsigned int course_lowest_level(const struct course *course)
{
	return course->fps_least < course->fps_most ? COURSE_LEVELS - 1 : 0;
}

/* The frame rate that is asked for at a level, or 0 for all frames. */
double course_fps(const struct course *course, unsigned int level);

/* How much of a fragment is read at a level. */
uint64_t course_prefix(const struct course *course, const struct index_fragment *fragment,
		       unsigned int level);

/* Goes through the key frames that fast forward shows. Set @walk and @course, and zero the rest. */
struct key_walk {
	struct index_walk walk;
	const struct course *course;
	int64_t next_ns;
	uint64_t end;
};

const struct steady_unit *course_next_key(struct key_walk *keys);

#endif
