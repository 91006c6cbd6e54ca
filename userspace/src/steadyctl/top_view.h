/* SPDX-License-Identifier: GPL-2.0 */
/* What `steadyctl top` samples, how it draws that, and where. */
#ifndef STEADY_STEADYCTL_TOP_VIEW_H
#define STEADY_STEADYCTL_TOP_VIEW_H

#include <stddef.h>

#include "shared/block/disk.h"
#include "shared/util/object.h"
#include "shared/util/table.h"

/*
 * What top shows at one time. A disk's row has stream_percent, other_percent and
 * slack_percent, which add up to 100, once it has been sampled with streams for a cycle.
 */
struct sample {
	struct json_object *disks;
	/* One row for each stream, however many legs it has. */
	struct json_object *streams;
	/* Why there are no streams: 0 or -errno. */
	int streams_error;
};

/* The inventory's columns, and the rate that a stream's program really takes. */
const struct table *sample_stream_table(void);

/* Replaces @sample, which starts out as zeros. Returns 0 or -errno, and says nothing. */
int sample_take(struct sample *sample, const struct disk *only);
void sample_free(struct sample *sample);

bool sample_has_shares(struct json_object *disk);
/* How long it takes at most until each disk with streams has its shares. */
int64_t sample_patience_ns(const struct sample *sample);

/* One frame of `steadyctl top`: the disks and the streams as tables that fit the width. */

enum tone {
	TONE_PLAIN,
	TONE_HEADING,
	TONE_LATE,
	TONE_LOST,
	TONE_STREAMS,
	TONE_OTHERS,
	TONE_SLACK,
	TONES
};

/* Where a frame is drawn, line by line. Text is escaped, and in the locale's encoding. */
struct canvas {
	/* Both are 0 where there is no limit. */
	size_t width, height;
	void (*put)(enum tone tone, const char *text);
	void (*end_line)(enum tone tone);
};

/* The standard output, as plain text. */
extern const struct canvas plain_canvas;

/* Names and numbers that name rise, and amounts fall. */
struct order {
	const struct column *column;
	bool is_reversed;
};

/* Goes on to the next column that top shows, or with a negative @step to the one before. */
void order_step(struct order *order, int step);

/* What the user has chosen to look at. */
struct view {
	struct order order;
	size_t first_disk, first_stream;
	/* How many of each the last frame had room for. */
	size_t disk_lines, stream_lines;
};

/* Sorts the streams, brings @view within the sample, and draws it. */
void frame_draw(const struct canvas *canvas, const struct sample *sample, struct view *view);

/* Takes the terminal over. Fails if the standard output is none that can be drawn on. */
bool screen_open(void);
void screen_close(void);

/* Shows @sample and obeys keys until the clock is at @until_ns. Returns whether to go on. */
bool screen_show(const struct sample *sample, struct view *view, int64_t until_ns);

#endif
