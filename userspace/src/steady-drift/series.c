// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>

#include "shared/util/util.h"
#include "src/steady-drift/series.h"

#define FIRST_STRETCH_NS (20 * NSEC_PER_MSEC)

static void halve(struct series *series)
{
	for (size_t i = 0; i < series->count; i++) {
		const struct point point = series->points[i];
		struct point *kept = &series->points[i / 2];

		*kept = i % 2 ? (struct point){ MAX(kept->unit_ns, point.unit_ns),
						MAX(kept->run_ns, point.run_ns),
						point.aggregate_ns } :
				point;
	}
	series->count = howmany(series->count, 2);
	series->stretch_ns *= 2;
}

void series_add(struct series *series, int64_t time_ns, int64_t late_ns)
{
	struct point last = series->count ? series->points[series->count - 1] : (struct point){ 0 };
	struct point *point;

	series->stretch_ns = series->stretch_ns ?: FIRST_STRETCH_NS;
	while (time_ns / series->stretch_ns >= SVG_POINTS_MAX)
		halve(series);

	/* Between two units it stays as it was. */
	last.unit_ns = series->drift.run_ns ? last.unit_ns : 0;
	last.run_ns = series->drift.run_ns;
	for (size_t due = MAX(time_ns, 0) / series->stretch_ns; series->count <= due;
	     series->count++)
		series->points[series->count] = series->count < due ? last : (struct point){ 0 };

	drift_add(&series->drift, late_ns);
	point = &series->points[series->count - 1];
	*point = (struct point){ MAX(point->unit_ns, late_ns),
				 MAX(point->run_ns, series->drift.run_ns),
				 series->drift.aggregate_ns };
}

static struct quantity format_ms(uint64_t ms)
{
	return ms ? format_time(ms * NSEC_PER_MSEC) : (struct quantity){ "0" };
}

static void add_point(struct svg_line *line, int64_t time_ns, int64_t drift_ns)
{
	line->x[line->count] = time_ns / NSEC_PER_MSEC;
	line->y[line->count++] = howmany(drift_ns, NSEC_PER_MSEC);
}

void series_plot(const struct series *series, const char *title)
{
	struct svg_graph graphs[] = {
		{ "Drift of each unit", "Time of play", .format_x = format_ms,
		  .format_y = format_ms, .lines = { { .label = "per unit" } }, .nr_lines = 1 },
		{ "Sums of drift", "Time of play", .format_x = format_ms, .format_y = format_ms,
		  .lines = { { "aggregate", .colour = 1 },
			     { "consecutive", 2, .is_dashed = true } },
		  .nr_lines = 2 },
	};

	for (size_t i = 0; i < series->count; i++) {
		add_point(&graphs[0].lines[0], i * series->stretch_ns, series->points[i].unit_ns);
		add_point(&graphs[1].lines[0], i * series->stretch_ns,
			  series->points[i].aggregate_ns);
		add_point(&graphs[1].lines[1], i * series->stretch_ns, series->points[i].run_ns);
	}
	svg_print(title, graphs, ARRAY_SIZE(graphs));
}
