// SPDX-License-Identifier: GPL-2.0
#include <langinfo.h>
#include <string.h>

#include "shared/util/util.h"
#include "src/steadyctl/top_pane.h"
#include "src/steadyctl/top_sample.h"

#define BAR_WIDTH_PLAIN 50

/* Each has a sign of its own, so that none needs colour. */
static const struct part {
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
	{ .heading = "STREAMS", .key = "streams", .type = CELL_COUNT },
	{ .heading = "MISSES", .key = "misses", .type = CELL_COUNT },
	{ .heading = "REFUSALS", .key = "refusals", .type = CELL_COUNT },
	{ .heading = "BUFFER", .key = "buffer_bytes", .type = CELL_BYTES },
	{ .heading = "CYCLE", .key = "cycle_ms", .type = CELL_MS },
	{ .heading = "STREAM%", .key = "stream_percent", .type = CELL_COUNT },
	{ .heading = "OTHER%", .key = "other_percent", .type = CELL_COUNT },
	{ .heading = "SLACK%", .key = "slack_percent", .type = CELL_COUNT },
};

static const struct pane_column columns[] = {
	{ "DISK", 0 },	{ "STREAMS", 1 }, { "MISSES", 0 }, { "REFUSALS", 5 }, { "BUFFER", 6 },
	{ "CYCLE", 3 }, { "STREAM%", 2 }, { "OTHER%", 4 }, { "SLACK%", 4 },
};

static struct table disk_table(void)
{
	return (struct table)TABLE_OF(cells);
}

static const char *sign(const struct part *part)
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

const struct pane disk_pane = {
	.table = disk_table,
	.columns = columns,
	.nr_columns = ARRAY_SIZE(columns),
	.tail_width = 26,
	.draw_tail_heading = draw_legend,
	.draw_tail = draw_cycle,
	.tone = disk_tone,
};
