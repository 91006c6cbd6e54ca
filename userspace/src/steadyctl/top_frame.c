// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <langinfo.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <wchar.h>

#include "shared/util/text.h"
#include "shared/util/units.h"
#include "shared/util/util.h"
#include "src/steadyctl/steadyctl.h"
#include "src/steadyctl/top_view.h"

struct pane_column {
	const char *name;
	/* On a narrow terminal, the highest goes first. */
	unsigned int rank;
};

/* A table whose lines end in a tail, which takes the rest of the width. */
struct pane {
	const struct table *(*table)(void);
	const struct pane_column *columns;
	size_t nr_columns;
	/* Columns are left out until the tail has this much. */
	size_t tail_width;
	void (*draw_tail_heading)(const struct canvas *canvas, size_t width);
	void (*draw_tail)(const struct canvas *canvas, size_t width, struct json_object *row);
	enum tone (*tone)(struct json_object *row);
};

static void plain_put(__attribute__((unused)) enum tone tone, const char *text)
{
	fputs(text, stdout);
}

static void plain_end_line(__attribute__((unused)) enum tone tone)
{
	putchar('\n');
}

const struct canvas plain_canvas = { .put = plain_put, .end_line = plain_end_line };

/* Steps over one character and returns its width. One that the locale lacks takes a column. */
static size_t take_character(const char **text)
{
	wchar_t character;
	const int length = mbtowc(&character, *text, MB_CUR_MAX);
	const int width = length > 0 ? wcwidth(character) : -1;

	*text += length > 0 ? length : 1;
	return width < 0 ? 1 : width;
}

/* How many columns of a terminal @text takes. */
static size_t canvas_text_width(const char *text)
{
	size_t width = 0;

	while (*text)
		width += take_character(&text);
	return width;
}

/* The longest end of @text that takes at most @width columns. */
static const char *canvas_text_end(const char *text, size_t width)
{
	for (size_t left = canvas_text_width(text); left > width;)
		left -= take_character(&text);
	return text;
}

static const char *const stops[] = { "ID",     "DISK",	 "PID",	  "COMMAND", "RATE",
				     "ACTUAL", "BUFFER", "SLACK", "MISSES",  "FILE" };

/* So that the streams to worry about come first, slack rises too. */
static bool rises(const struct column *column)
{
	static const char *const keys[] = { "id",    "first_id",      "pid",	       "uid",
					    "inode", "slack_last_ns", "slack_least_ns" };

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		if (!strcmp(column->key, keys[i]))
			return true;
	return column->type == CELL_TEXT;
}

static int compare_numbers(struct json_object *a, struct json_object *b, const char *key)
{
	const int64_t first = row_number(a, key), second = row_number(b, key);

	return (first > second) - (first < second);
}

static int compare(const void *first, const void *second, void *context)
{
	struct json_object *const *a = first, *const *b = second;
	const struct order *order = context;
	const char *key = order->column->key;
	int sign = order->column->type == CELL_TEXT ?
			   strverscmp(row_text(*a, key), row_text(*b, key)) :
			   compare_numbers(*a, *b, key);

	/* What is not known comes last, either way round. */
	if (row_has(*a, key) != row_has(*b, key))
		return row_has(*a, key) ? -1 : 1;
	if (!sign)
		return compare_numbers(*a, *b, "id");
	return rises(order->column) != order->is_reversed ? sign : -sign;
}

/* json_object_array_sort() passes no context. */
static void order_sort(const struct order *order, struct json_object *streams)
{
	struct array_list *list = json_object_get_array(streams);
	struct order context = *order;

	qsort_r(list->array, list->length, sizeof(*list->array), compare, &context);
}

void order_step(struct order *order, int step)
{
	const size_t count = ARRAY_SIZE(stops);
	size_t next = 0;

	for (size_t i = 0; i < count; i++)
		if (!strcmp(order->column->heading, stops[i]))
			next = (i + (step < 0 ? count - 1 : 1)) % count;
	*order = (struct order){ .column = table_find(sample_stream_table(), stops[next]) };
}

static struct json_object *slice(struct json_object *rows, size_t first, size_t count)
{
	struct json_object *part = json_object_new_array();

	for (size_t i = first; i < first + count; i++)
		json_object_array_add(part, json_object_get(json_object_array_get_idx(rows, i)));
	return part;
}

static char *render(const struct pane *pane, struct json_object *rows, unsigned int rank)
{
	struct table table = *pane->table();

	for (size_t i = 0; i < pane->nr_columns; i++)
		if (pane->columns[i].rank <= rank)
			table_choose(&table, pane->columns[i].name);
	return table_render(&table, rows);
}

/* With the space before the tail. The last column is of numbers, so the headings span it all. */
static size_t table_width(const char *text)
{
	return strcspn(text, "\n") + 1;
}

static char *render_to_fit(const struct pane *pane, struct json_object *rows, size_t width)
{
	for (unsigned int rank = pane->nr_columns;; rank--) {
		char *text = render(pane, rows, rank);

		if (!text || !width || !rank || table_width(text) + pane->tail_width <= width)
			return text;
		free(text);
	}
}

static void draw_cells(const struct canvas *canvas, enum tone tone, char **lines)
{
	const char *line = strsep(lines, "\n");

	canvas->put(tone, line ? line : "");
	canvas->put(tone, " ");
}

static void draw_lines(const struct pane *pane, const struct canvas *canvas,
		       struct json_object *rows, char *lines)
{
	const size_t used = MIN(table_width(lines), canvas->width);
	const size_t tail = canvas->width ? canvas->width - used : SIZE_MAX;

	draw_cells(canvas, TONE_HEADING, &lines);
	pane->draw_tail_heading(canvas, tail);
	canvas->end_line(TONE_HEADING);
	for_each_row(row, rows) {
		draw_cells(canvas, pane->tone(row), &lines);
		pane->draw_tail(canvas, tail, row);
		canvas->end_line(TONE_PLAIN);
	}
}

/* Draws the headings, and @count of @rows from @first on. With no rows it draws nothing. */
static void pane_draw(const struct pane *pane, const struct canvas *canvas,
		      struct json_object *rows, size_t first, size_t count)
{
	struct json_object *shown = slice(rows, first, count);
	char *text = count ? render_to_fit(pane, shown, canvas->width) : NULL;

	if (text)
		draw_lines(pane, canvas, shown, text);
	free(text);
	json_object_put(shown);
}

#define BAR_WIDTH_PLAIN 50

/* Each has a sign of its own, so that none needs colour. */
static const struct bar_part {
	const char *key, *name, *short_name;
	enum tone tone;
	const char *ascii, *unicode;
} parts[] = {
	{ "stream_percent", " streams  ", "streams ", TONE_STREAMS, "#", "\u2588" },
	{ "other_percent", " best effort  ", "other ", TONE_OTHERS, "=", "\u2592" },
	{ "slack_percent", " slack", "slack", TONE_SLACK, ".", "\u00b7" },
};

static const struct column cells[] = {
	{ .heading = "DISK", .key = "disk", .type = CELL_TEXT },
	{ .heading = "NAME", .key = "alias", .type = CELL_TEXT },
	{ .heading = "STREAMS", .key = "streams", .type = CELL_COUNT },
	{ .heading = "MISSES", .key = "misses", .type = CELL_COUNT },
	{ .heading = "REFUSALS", .key = "refusals", .type = CELL_COUNT },
	{ .heading = "BUFFER", .key = "buffer_bytes", .type = CELL_BYTES },
	{ .heading = "CYCLE", .key = "cycle_ms", .type = CELL_MS },
	{ .heading = "STREAM%", .key = "stream_percent", .type = CELL_COUNT },
	{ .heading = "OTHER%", .key = "other_percent", .type = CELL_COUNT },
	{ .heading = "SLACK%", .key = "slack_percent", .type = CELL_COUNT },
};

static const struct table *disk_table(void)
{
	static const struct table table = TABLE_OF(cells);

	return &table;
}

static const struct pane_column disk_columns[] = {
	{ "DISK", 0 },	 { "NAME", 3 },	 { "STREAMS", 1 }, { "MISSES", 0 }, { "REFUSALS", 6 },
	{ "BUFFER", 7 }, { "CYCLE", 4 }, { "STREAM%", 2 }, { "OTHER%", 5 }, { "SLACK%", 5 },
};

static const char *sign(const struct bar_part *part)
{
	return strcmp(nl_langinfo(CODESET), "UTF-8") != 0 ? part->ascii : part->unicode;
}

static void draw_legend(const struct canvas *canvas, size_t width)
{
	size_t needed = 0;

	for (size_t i = 0; i < ARRAY_SIZE(parts); i++)
		needed += 1 + strlen(parts[i].name);
	for (size_t i = 0; i < ARRAY_SIZE(parts); i++) {
		canvas->put(parts[i].tone, sign(&parts[i]));
		canvas->put(TONE_PLAIN, width < needed ? parts[i].short_name : parts[i].name);
	}
}

static void draw_bar(const struct canvas *canvas, size_t width, struct json_object *disk)
{
	size_t drawn = 0, percent = 0;

	for (size_t i = 0; i < ARRAY_SIZE(parts); i++) {
		percent += row_number(disk, parts[i].key);
		for (; drawn < (percent * width + 50) / 100; drawn++)
			canvas->put(parts[i].tone, sign(&parts[i]));
	}
}

/* Why the disk guarantees nothing, or NULL. */
static const char *trouble(struct json_object *disk)
{
	if (!strcmp(row_text(disk, "state"), "bypassed"))
		return "bypassed by the watchdog";
	if (!row_number(disk, "profiled"))
		return "no curve";
	if (row_number(disk, "behind"))
		return "has fallen behind";
	return row_number(disk, "admission") ? NULL : "admission is off";
}

static void draw_cycle(const struct canvas *canvas, size_t width, struct json_object *disk)
{
	if (trouble(disk))
		canvas->put(TONE_LOST, trouble(disk));
	else if (sample_has_shares(disk))
		draw_bar(canvas, canvas->width ? width : BAR_WIDTH_PLAIN, disk);
	else
		canvas->put(TONE_PLAIN, row_number(disk, "streams") ? "watching a first cycle" :
								      "all IO is best effort");
}

static enum tone disk_tone(struct json_object *disk)
{
	if (trouble(disk))
		return TONE_LOST;
	return row_number(disk, "streams") && row_number(disk, "slack_last_us") < 0 ? TONE_LATE :
										      TONE_PLAIN;
}

static const struct pane disk_pane = {
	.table = disk_table,
	.columns = disk_columns,
	.nr_columns = ARRAY_SIZE(disk_columns),
	.tail_width = 26,
	.draw_tail_heading = draw_legend,
	.draw_tail = draw_cycle,
	.tone = disk_tone,
};

#define ELLIPSIS "..."

static const struct pane_column stream_columns[] = {
	{ "ID", 8 },	 { "DISK", 5 },	   { "STATE", 6 },  { "KIND", 7 },   { "PID", 4 },
	{ "USER", 11 },	 { "COMMAND", 1 }, { "RATE", 0 },   { "ACTUAL", 2 }, { "BUFFER", 3 },
	{ "AHEAD", 10 }, { "SLACK", 9 },   { "MISSES", 0 },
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

static const struct pane stream_pane = {
	.table = sample_stream_table,
	.columns = stream_columns,
	.nr_columns = ARRAY_SIZE(stream_columns),
	.tail_width = 20,
	.draw_tail_heading = draw_heading,
	.draw_tail = draw_file,
	.tone = stream_tone,
};

/* The summary, two lines of headings, the gap between the panes, and the keys. */
#define FIXED_LINES 5
#define LINE_SIZE 256

static void draw_line(const struct canvas *canvas, enum tone tone, const char *text)
{
	canvas->put(tone, text);
	canvas->end_line(tone);
}

static void draw_summary(const struct canvas *canvas, const struct sample *sample)
{
	const size_t disks = json_object_array_length(sample->disks);
	const size_t streams = json_object_array_length(sample->streams);
	const time_t now = time(NULL);
	char clock[16], line[LINE_SIZE];
	uint64_t rate = 0;
	struct tm local;

	for_each_row(stream, sample->streams)
		if (!strcmp(row_text(stream, "state"), "running"))
			rate += row_number(stream, "rate_bytes_per_second");
	strftime(clock, sizeof(clock), "%T", localtime_r(&now, &local));
	snprintf(line, sizeof(line), "steady %s  %zu disk%s", clock, disks, plural(disks));
	canvas->put(TONE_PLAIN, line);
	snprintf(line, sizeof(line), ", %zu stream%s, %s reserved", streams, plural(streams),
		 format_rate(rate).text);
	draw_line(canvas, TONE_PLAIN, sample->streams_error ? "" : line);
}

/* Disks get half of the lines, and what the streams leave. */
static void share_lines(const struct canvas *canvas, size_t disks, size_t streams,
			struct view *view)
{
	const size_t lines = canvas->height ? MAX(canvas->height, FIXED_LINES + 2) - FIXED_LINES :
					      disks + streams;

	view->disk_lines = MIN(disks, MAX(lines / 2, lines - MIN(lines, streams)));
	view->stream_lines = MIN(streams, lines - view->disk_lines);
	if (view->first_disk >= disks || view->disk_lines == disks)
		view->first_disk = 0;
	view->first_stream = MIN(view->first_stream, streams - view->stream_lines);
}

static void draw_disks(const struct canvas *canvas, const struct sample *sample,
		       const struct view *view)
{
	const size_t count = json_object_array_length(sample->disks);
	const size_t first = MIN(view->first_disk, count - view->disk_lines);
	char line[LINE_SIZE] = "";

	if (!count)
		draw_line(canvas, TONE_PLAIN,
			  "No disk here uses steady; run 'steadyctl enable DISK'.");
	pane_draw(&disk_pane, canvas, sample->disks, first, view->disk_lines);
	if (view->disk_lines < count)
		snprintf(line, sizeof(line), "disks %zu-%zu of %zu; Tab shows more", first + 1,
			 first + view->disk_lines, count);
	draw_line(canvas, TONE_PLAIN, line);
}

static void draw_streams(const struct canvas *canvas, const struct sample *sample,
			 const struct view *view)
{
	char line[LINE_SIZE];

	pane_draw(&stream_pane, canvas, sample->streams, view->first_stream, view->stream_lines);
	if (view->stream_lines)
		return;
	snprintf(line, sizeof(line), "Cannot list streams: %s.",
		 sample->streams_error == -EACCES ? "that takes root, or the group steady" :
						    strerror(-sample->streams_error));
	draw_line(canvas, TONE_PLAIN, sample->streams_error ? line : "No streams.");
}

static void draw_keys(const struct canvas *canvas, const struct sample *sample,
		      const struct view *view)
{
	const size_t count = json_object_array_length(sample->streams);
	const size_t used = FIXED_LINES + view->disk_lines + view->stream_lines;
	char line[LINE_SIZE];

	for (size_t i = used; i < canvas->height; i++)
		canvas->end_line(TONE_PLAIN);
	snprintf(line, sizeof(line), "q quit  %zu-%zu of %zu  < > by %s  r %s  arrows scroll",
		 view->first_stream + !!count, view->first_stream + view->stream_lines, count,
		 view->order.column->heading, view->order.is_reversed ? "reversed" : "reverse");
	draw_line(canvas, TONE_HEADING, line);
}

void frame_draw(const struct canvas *canvas, const struct sample *sample, struct view *view)
{
	order_sort(&view->order, sample->streams);
	share_lines(canvas, json_object_array_length(sample->disks),
		    json_object_array_length(sample->streams), view);
	draw_summary(canvas, sample);
	draw_disks(canvas, sample, view);
	draw_streams(canvas, sample, view);
	if (canvas->height)
		draw_keys(canvas, sample, view);
}
