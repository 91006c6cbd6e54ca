/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYCTL_TOP_CANVAS_H
#define STEADY_STEADYCTL_TOP_CANVAS_H

#include <stddef.h>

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

/* How many columns of a terminal @text takes. */
size_t canvas_text_width(const char *text);
/* The longest end of @text that takes at most @width columns. */
const char *canvas_text_end(const char *text, size_t width);

#endif
