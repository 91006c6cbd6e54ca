// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "shared/util/units.h"
#include "shared/util/util.h"
#include "src/steadyctl/top_frame.h"
#include "src/steadyctl/top_pane.h"

/* The summary, two lines of headings, the gap between the panes, and the keys. */
#define FIXED_LINES 5
#define LINE_SIZE 256

static void draw_line(const struct canvas *canvas, enum tone tone, const char *text)
{
	canvas->put(tone, text);
	canvas->end_line(tone);
}

static const char *plural(size_t count)
{
	return count == 1 ? "" : "s";
}

static void draw_summary(const struct canvas *canvas, const struct sample *sample)
{
	const size_t disks = json_object_array_length(sample->disks);
	const size_t streams = json_object_array_length(sample->streams);
	const time_t now = time(NULL);
	char clock[16], line[LINE_SIZE];
	uint64_t rate = 0;
	struct tm local;

	for (size_t i = 0; i < streams; i++) {
		struct json_object *stream = json_object_array_get_idx(sample->streams, i);

		if (!strcmp(row_text(stream, "state"), "running"))
			rate += row_number(stream, "rate_bytes_per_second");
	}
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
