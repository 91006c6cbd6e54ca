/* SPDX-License-Identifier: GPL-2.0 */
/* What a client asks for, and which units of a title that comes to. */
#ifndef STEADY_TITLE_SELECTION_H
#define STEADY_TITLE_SELECTION_H

#include <stdbool.h>

#include "lib/media/index.h"
#include "shared/util/document.h"
#include "shared/util/report.h"

#define QUERY_COMPANIONS_MAX 15

enum query_format {
	FORMAT_SOURCE,
	FORMAT_MP4,
	FORMAT_MKV,
	FORMAT_TS
};

enum query_spare {
	SPARE_AS_USUAL,
	SPARE_NO,
	SPARE_YES
};

/* What is not given is zero. */
struct query {
	/* It asks for something other than the file's bytes. */
	bool is_of_frames;
	int64_t start_ns, stop_ns;
	uint64_t speed;
	double fps_least, fps_most;
	bool names_tracks;
	bool tracks[INDEX_TRACKS_MAX];
	enum query_format format;
	uint64_t buffer_bytes;
	/* Of a striped title. */
	bool names_wait;
	int64_t wait_ns;
	enum query_spare spare;
	/* Of a recording. */
	uint64_t rate;
	/* They stay the caller's. */
	const char *companions[QUERY_COMPANIONS_MAX];
	size_t nr_companions;
};

/* The longest delay of a start, which may be 0. */
enum exit_status parse_wait(const char *text, int64_t *ns);

/* Keys that it does not know are passed over: players and proxies add their own. */
bool query_take(struct query *query, const char *key, const char *value, struct error_text *why);

/* Whether the parts go together. */
bool query_check(const struct query *query, struct error_text *why);

/* A range of frame rates is served in so many steps. Level 0 is the highest. */
#define QUALITY_LEVELS 4

enum send_mode {
	/* The file as it is. */
	SEND_BYTES,
	SEND_FRAMES,
	SEND_KEYS,
};

/* All zero for the file's bytes. */
struct unit_selection {
	enum send_mode mode;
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

/* For a query that is of frames. Comes with a reason if the title cannot be sent so. */
bool unit_selection_set(struct unit_selection *selection, const struct query *query,
			const struct steady_index *index, struct error_text *why);

static inline unsigned int unit_selection_lowest_level(const struct unit_selection *selection)
{
	return selection->fps_least < selection->fps_most ? QUALITY_LEVELS - 1 : 0;
}

/* The frame rate that is asked for at a level, or 0 for all frames. */
double unit_selection_fps(const struct unit_selection *selection, unsigned int level);

/* How much of a fragment is read at a level. */
uint64_t unit_selection_prefix(const struct unit_selection *selection,
			       const struct index_fragment *fragment, unsigned int level);

/* Goes through the key frames that fast forward shows. Set @walk and @selection, and zero the rest. */
struct key_walk {
	struct index_walk walk;
	const struct unit_selection *selection;
	int64_t next_ns;
	uint64_t end;
};

const struct steady_unit *unit_selection_next_key(struct key_walk *keys);

#endif
