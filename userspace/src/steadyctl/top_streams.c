// SPDX-License-Identifier: GPL-2.0
#include <limits.h>
#include <string.h>

#include "shared/util/text.h"
#include "shared/util/util.h"
#include "src/steadyctl/inventory.h"
#include "src/steadyctl/top_pane.h"

#define ELLIPSIS "..."

static const struct pane_column columns[] = {
	{ "ID", 7 },	 { "DISK", 4 },	 { "STATE", 5 },   { "KIND", 6 },
	{ "PID", 3 },	 { "USER", 10 }, { "COMMAND", 1 }, { "RATE", 0 },
	{ "BUFFER", 2 }, { "AHEAD", 9 }, { "SLACK", 8 },   { "MISSES", 0 },
};

static enum tone stream_tone(struct json_object *stream)
{
	if (strcmp(row_text(stream, "state"), "running") != 0)
		return TONE_LOST;
	return row_number(stream, "misses") ? TONE_LATE : TONE_PLAIN;
}

static void draw_heading(const struct canvas *canvas, __attribute__((unused)) size_t width)
{
	canvas->put(TONE_HEADING, "FILE");
}

/* The end of a path says more than its start. */
static void draw_file(const struct canvas *canvas, size_t width, struct json_object *stream)
{
	const enum tone tone = stream_tone(stream);
	const char *file = row_text(stream, "file");
	char text[TEXT_ESCAPED_SIZE(PATH_MAX)];

	text_for_locale(text, sizeof(text), *file ? file : "-");
	if (canvas_text_width(text) > width && width > strlen(ELLIPSIS)) {
		canvas->put(tone, ELLIPSIS);
		width -= strlen(ELLIPSIS);
	}
	canvas->put(tone, canvas_text_end(text, width));
}

const struct pane stream_pane = {
	.table = inventory_stream_table,
	.columns = columns,
	.nr_columns = ARRAY_SIZE(columns),
	.tail_width = 20,
	.draw_tail_heading = draw_heading,
	.draw_tail = draw_file,
	.tone = stream_tone,
};
