/* SPDX-License-Identifier: GPL-2.0 */
/* One frame of `steadyctl top`: the disks and the streams as tables that fit the width. */
#ifndef STEADY_STEADYCTL_TOP_FRAME_H
#define STEADY_STEADYCTL_TOP_FRAME_H

#include <stddef.h>

#include "shared/util/table.h"
#include "src/steadyctl/top_sample.h"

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

#endif
