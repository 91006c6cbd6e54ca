// SPDX-License-Identifier: LGPL-2.1-or-later
#include <errno.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "lib/text/reading.h"
#include "steady.h"

/* Frames are stored in the order of decoding, so a row may be this many out of place. */
#define REORDER_ROWS 32

struct row_time {
	double time;
	unsigned long line;
};

/* Checks that the times of a schedule's rows, in seconds, are evenly spaced. All zero at first. */
struct spacing {
	/* Rising, and not yet checked. */
	struct row_time waiting[REORDER_ROWS + 1];
	size_t nr_waiting;
	/* Of those that are. */
	size_t count;
	double first, last, first_step;
	/* The lengths of a slot that they allow. */
	double least, most;
};

/* Times are rounded when they are written, and may be this far out, or half a slot. */
#define ROUNDING_MAX_S 0.1
/* The kernel keeps a schedule by the second, so the order within one matters little. */
#define DISORDER_MAX_S 1.0

/* Each step must be like the first, and one even step must explain all the times. */
static bool is_evenly_spaced(struct spacing *spacing, double time)
{
	const double step = time - spacing->last, steps = (double)spacing->count;
	double rounding, least, most;

	if (spacing->count == 1)
		spacing->first_step = step;
	rounding =
		spacing->first_step / 2 < ROUNDING_MAX_S ? spacing->first_step / 2 : ROUNDING_MAX_S;
	least = (time - spacing->first - rounding) / steps;
	most = (time - spacing->first + rounding) / steps;
	if (spacing->count == 1 || least > spacing->least)
		spacing->least = least;
	if (spacing->count == 1 || most < spacing->most)
		spacing->most = most;
	return fabs(step - spacing->first_step) <= rounding && spacing->least <= spacing->most;
}

static int fail_order(struct steady_lines *lines, double time, double earlier)
{
	return steady_lines_fail(lines, EBADMSG, "the time %g s is not after %g s", time, earlier);
}

static int check_earliest(struct spacing *spacing, struct steady_lines *lines)
{
	const struct row_time row = *spacing->waiting;

	memmove(spacing->waiting, spacing->waiting + 1, --spacing->nr_waiting * sizeof(row));
	if (!spacing->count) {
		spacing->first = row.time;
	} else if (row.time <= spacing->last) {
		lines->number = row.line;
		return fail_order(lines, row.time, spacing->last);
	} else if (!is_evenly_spaced(spacing, row.time)) {
		lines->number = row.line;
		return steady_lines_fail(
			lines, EBADMSG,
			"the time %g s is out of step; the slots must all be %g s long, as the first is",
			row.time, spacing->first_step);
	}
	spacing->last = row.time;
	spacing->count++;
	return 0;
}

/* Returns 0, or fails like steady_lines_fail(), perhaps for an earlier line. */
static int spacing_add(struct spacing *spacing, struct steady_lines *lines, double time)
{
	size_t at = spacing->nr_waiting;

	if (at && time <= spacing->waiting[at - 1].time - DISORDER_MAX_S)
		return fail_order(lines, time, spacing->waiting[at - 1].time);
	for (; at && spacing->waiting[at - 1].time > time; at--)
		spacing->waiting[at] = spacing->waiting[at - 1];
	spacing->waiting[at] = (struct row_time){ .time = time, .line = lines->number };
	return ++spacing->nr_waiting > REORDER_ROWS ? check_earliest(spacing, lines) : 0;
}

static int spacing_end(struct spacing *spacing, struct steady_lines *lines)
{
	int ret = 0;

	while (!ret && spacing->nr_waiting)
		ret = check_earliest(spacing, lines);
	return ret;
}

#define NS_PER_S 1e9
/* Two statements of the slot's length agree if they are this close. */
#define AGREEMENT 0.01

enum {
	SIZE,
	TIME,
	COLUMNS
};

struct loader {
	struct steady_csv csv;
	struct steady_column columns[COLUMNS];
	struct steady_slots *slots;
	size_t room;
	/* As the caller or the setting states it, or 0. */
	double slot_s;
	double bytes_per_unit;
	/* The part of a byte that rounding has left over. */
	double carry;
	uint64_t largest;
	unsigned long largest_line;
	struct spacing spacing;
};

static int state_slot(struct loader *loader, double slot_s, const char *source)
{
	if (slot_s * NS_PER_S + 0.5 < STEADY_SLOT_MIN_NS || slot_s * NS_PER_S > STEADY_SLOT_MAX_NS)
		return steady_csv_fail(&loader->csv,
				       "%s a slot of %g s; it must be from 1 ms to 1 h", source,
				       slot_s);
	if (loader->slot_s > 0 && fabs(slot_s - loader->slot_s) > AGREEMENT * slot_s)
		return steady_csv_fail(&loader->csv, "%s a slot of %g s, but %g s was given",
				       source, slot_s, loader->slot_s);
	if (loader->slot_s <= 0)
		loader->slot_s = slot_s;
	return 0;
}

static int take_setting(struct loader *loader)
{
	struct steady_lines *lines = &loader->csv.lines;
	const unsigned long line = lines->number;
	double slot_s;
	int ret;

	lines->number = loader->csv.setting_line;
	ret = steady_setting_seconds(&loader->csv, &slot_s);
	if (!ret)
		ret = state_slot(loader, slot_s, "it sets");
	lines->number = line;
	return ret;
}

static int take_unit(struct loader *loader)
{
	const struct steady_column *size = &loader->columns[SIZE];
	const char *unit = *size->unit ? size->unit : size->name;

	if (!strcasecmp(unit, "bit") || !strcasecmp(unit, "bits"))
		loader->bytes_per_unit = 1.0 / 8;
	else if (*size->unit && strcmp(unit, "B") != 0 && strcasecmp(unit, "byte") != 0 &&
		 strcasecmp(unit, "bytes") != 0)
		return steady_csv_fail(
			&loader->csv, "the header gives sizes in '%s', not in bytes or bits", unit);
	return 0;
}

static int guess_columns(struct loader *loader)
{
	struct steady_csv *csv = &loader->csv;
	const char *const *cells = csv->cells;

	if (csv->nr_cells > 2)
		return steady_csv_fail(
			csv, "it has %u cells; name them in a header, such as time,bytes,type",
			csv->nr_cells);
	if (csv->nr_cells == 2 && strchr(", ", csv->delimiter) && *cells[0] != '0' &&
	    strlen(cells[0]) <= 3 && !strchr(cells[0], '.') && strlen(cells[1]) == 3)
		return steady_csv_fail(
			csv, "'%.40s' could be one number or two; add a header, or write %s%s",
			csv->lines.text, cells[0], cells[1]);

	csv->width = csv->nr_cells;
	loader->columns[SIZE].index = (int)csv->width - 1;
	loader->columns[TIME].index = (int)csv->width - 2;
	return 0;
}

static int begin(struct loader *loader)
{
	int ret = loader->csv.has_header ? take_unit(loader) : guess_columns(loader);

	if (!ret && loader->csv.setting_line)
		ret = take_setting(loader);
	if (!ret && loader->slot_s <= 0 && loader->columns[TIME].index < 0)
		return steady_csv_fail(
			&loader->csv,
			"the length of a slot is unknown; put a line such as 'slot = 1s' first");
	return ret;
}

static int take_time(struct loader *loader)
{
	double time;
	int ret = steady_cell_seconds(&loader->csv, &loader->columns[TIME], &time);

	return ret ? ret : spacing_add(&loader->spacing, &loader->csv.lines, time);
}

static uint64_t to_ns(double seconds)
{
	return (uint64_t)(2 * seconds * NS_PER_S + 1) / 2;
}

static int check_length(struct loader *loader, double seconds)
{
	if (seconds > STEADY_SCHEDULE_SECONDS_MAX)
		return steady_lines_fail(&loader->csv.lines, EFBIG,
					 "the schedule is longer than %d hours",
					 STEADY_SCHEDULE_SECONDS_MAX / 3600);
	return 0;
}

static double seconds_of(size_t count, uint64_t slot_ns)
{
	return (double)(count * slot_ns) / NS_PER_S;
}

static int make_room(struct loader *loader)
{
	struct steady_slots *slots = loader->slots;
	uint64_t *bytes;

	if (slots->count == STEADY_SCHEDULE_SLOTS_MAX)
		return steady_lines_fail(&loader->csv.lines, EFBIG,
					 "the schedule has more than %d slots; make them longer",
					 STEADY_SCHEDULE_SLOTS_MAX);
	if (slots->count < loader->room)
		return 0;
	loader->room = loader->room ? 2 * loader->room : 1024;
	bytes = reallocarray(slots->bytes, loader->room, sizeof(*bytes));
	if (!bytes)
		return steady_lines_fail(&loader->csv.lines, ENOMEM, "out of memory");
	slots->bytes = bytes;
	return 0;
}

static int fail_rate(struct loader *loader)
{
	return steady_lines_fail(&loader->csv.lines, ERANGE, "its rate is above %llu GB/s",
				 STEADY_RATE_MAX / 1000000000);
}

static int take_row(struct loader *loader)
{
	struct steady_slots *slots = loader->slots;
	int ret = loader->columns[TIME].index < 0 ? 0 : take_time(loader);
	uint64_t bytes;
	double size;

	if (!ret)
		ret = steady_cell_count(&loader->csv, &loader->columns[SIZE], &size);
	if (!ret)
		ret = check_length(loader, loader->spacing.last - loader->spacing.first);
	if (!ret)
		ret = check_length(loader, seconds_of(slots->count + 1, to_ns(loader->slot_s)));
	if (!ret)
		ret = make_room(loader);
	if (ret)
		return ret;

	size = size * loader->bytes_per_unit + loader->carry;
	if (size > STEADY_RATE_MAX * (STEADY_SLOT_MAX_NS / NS_PER_S))
		return fail_rate(loader);
	bytes = (uint64_t)size;
	loader->carry = size - (double)bytes;
	slots->bytes[slots->count++] = bytes;
	if (bytes > loader->largest) {
		loader->largest = bytes;
		loader->largest_line = loader->csv.lines.number;
	}
	return 0;
}

static int end(struct loader *loader)
{
	struct spacing *spacing = &loader->spacing;
	struct steady_slots *slots = loader->slots;
	int ret = spacing_end(spacing, &loader->csv.lines);

	if (ret)
		return ret;
	if (!loader->largest)
		return steady_csv_fail(&loader->csv, "the schedule has no %s",
				       slots->count ? "bytes" : "slots");
	if (spacing->last > spacing->first)
		ret = state_slot(loader,
				 (spacing->last - spacing->first) / (double)(slots->count - 1),
				 "the times make");
	if (ret)
		return ret;
	if (loader->slot_s <= 0)
		return steady_csv_fail(
			&loader->csv,
			"one time tells no length of a slot; put a line such as 'slot = 1s' first");

	slots->slot_ns = to_ns(loader->slot_s);
	if ((double)loader->largest > (double)slots->slot_ns * (STEADY_RATE_MAX / NS_PER_S)) {
		loader->csv.lines.number = loader->largest_line;
		return fail_rate(loader);
	}
	return check_length(loader, seconds_of(slots->count, slots->slot_ns));
}

static int load(struct loader *loader, uint64_t slot_ns)
{
	int ret;

	if (slot_ns && state_slot(loader, (double)slot_ns / NS_PER_S, "it was given"))
		return -EINVAL;
	ret = steady_csv_first(&loader->csv);
	if (ret <= 0)
		return ret ? ret : end(loader);

	ret = begin(loader);
	if (ret)
		return ret;
	do
		ret = take_row(loader);
	while (!ret && (ret = steady_csv_next(&loader->csv)) > 0);
	return ret ? ret : end(loader);
}

int steady_load_schedule(const char *path, uint64_t slot_ns, struct steady_slots **slots, char *why,
			 size_t why_size)
{
	static const char *const sizes[] = { "bytes", "size", "bits", "pkt_size", NULL };
	static const char *const times[] = {
		"time",	 "seconds",  "timestamp", "start time", "start_time",
		"start", "dts_time", "pts_time",  NULL,
	};
	struct loader loader = {
		.csv = { .columns = loader.columns, .nr_columns = COLUMNS, .setting_name = "slot" },
		.columns = { [SIZE].names = sizes, [TIME].names = times },
		.slots = calloc(1, sizeof(*loader.slots)),
		.bytes_per_unit = 1,
	};
	int ret = steady_lines_open(&loader.csv.lines, path, why, why_size);

	if (!ret)
		ret = loader.slots ? load(&loader, slot_ns) :
				     steady_lines_fail(&loader.csv.lines, ENOMEM, "out of memory");
	steady_lines_close(&loader.csv.lines);
	*slots = ret ? NULL : loader.slots;
	if (ret)
		steady_free_schedule(loader.slots);
	return ret;
}

void steady_free_schedule(struct steady_slots *slots)
{
	if (slots)
		free(slots->bytes);
	free(slots);
}
