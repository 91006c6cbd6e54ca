// SPDX-License-Identifier: GPL-2.0
#include <assert.h>
#include <time.h>

#include "model/curve.h"
#include "shared/util/svg.h"
#include "shared/util/text.h"
#include "shared/util/units.h"
#include "shared/util/util.h"
#include "src/steadyctl/steadyctl.h"

static enum exit_status print_all(const char *title, struct table *table, struct json_object *rows)
{
	enum exit_status status;

	printf("\n%s:\n", title);
	table_choose_all(table);
	status = table_print(table, rows);
	json_object_put(rows);
	return status;
}

/* A row for each zone, and a column for each IO size. */
static enum exit_status chart_zones(const struct steady_curve *curve, bool is_mean)
{
	static const char *const keys[STEADY_CURVE_SIZES] = {
		"1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "11", "12",
	};
	struct column columns[1 + STEADY_CURVE_SIZES] = {
		{ .heading = "OFFSET", .key = "offset", .type = CELL_BYTES },
	};
	struct table table = { .columns = columns, .nr_columns = 1 + curve->nr_sizes };
	struct json_object *rows = json_object_new_array();
	struct quantity sizes[STEADY_CURVE_SIZES];

	for (unsigned int i = 0; i < curve->nr_sizes; i++) {
		sizes[i] = format_size(curve->sizes[i]);
		columns[1 + i] = (struct column){ .heading = sizes[i].text,
						  .key = keys[i],
						  .type = CELL_RATE };
	}
	for (const struct steady_curve_zone *zone = curve->zones;
	     zone < curve->zones + curve->nr_zones; zone++) {
		struct json_object *row = array_append_object(rows);

		object_put_unsigned(row, "offset", zone->offset);
		for (unsigned int i = 0; i < curve->nr_sizes; i++)
			object_put_unsigned(row, keys[i],
					    is_mean ? zone->points[i].mean : zone->points[i].min);
	}
	return print_all(is_mean ? "Mean throughput by IO size" : "Minimum throughput by IO size",
			 &table, rows);
}

static enum exit_status chart_seeks(const struct steady_curve *curve)
{
	static const struct column columns[] = {
		{ .heading = "DISTANCE", .key = "distance", .type = CELL_BYTES },
		{ .heading = "MEAN", .key = "mean", .type = CELL_NS },
		{ .heading = "MAX", .key = "max", .type = CELL_NS },
	};
	struct json_object *rows = json_object_new_array();
	struct table table = TABLE_OF(columns);

	for (unsigned int i = 0; i < curve->nr_seeks; i++) {
		struct json_object *row = array_append_object(rows);

		object_put_unsigned(row, "distance", curve->seeks[i].distance);
		object_put_unsigned(row, "mean", curve->seeks[i].mean_ns);
		object_put_unsigned(row, "max", curve->seeks[i].max_ns);
	}
	return print_all("Time of the smallest read by seek distance", &table, rows);
}

static enum exit_status chart_writes(const struct steady_curve *curve)
{
	static const struct column columns[] = {
		{ .heading = "SIZE", .key = "size", .type = CELL_BYTES },
		{ .heading = "MEAN", .key = "mean", .type = CELL_RATE },
		{ .heading = "MIN", .key = "min", .type = CELL_RATE },
		{ .heading = "BEYOND-READ", .key = "extra", .type = CELL_NS },
	};
	struct json_object *rows = json_object_new_array();
	struct table table = TABLE_OF(columns);

	for (unsigned int i = 0; i < curve->nr_sizes; i++) {
		struct json_object *row = array_append_object(rows);

		object_put_unsigned(row, "size", curve->sizes[i]);
		object_put_unsigned(row, "mean", curve->writes.points[i].mean);
		object_put_unsigned(row, "min", curve->writes.points[i].min);
		object_put_unsigned(
			row, "extra",
			steady_curve_write_extra_ns(curve, STEADY_CASE_MEAN, curve->sizes[i]));
	}
	return print_all("Throughput of writes by IO size", &table, rows);
}

enum exit_status chart_profile(const struct profile *profile)
{
	char identity[TEXT_ESCAPED_SIZE(IDENTITY_SIZE)], date[64] = "unknown";
	const time_t when = (time_t)profile->measured_unix_time;
	enum exit_status status;
	struct tm parts;

	text_escape(identity, sizeof(identity), profile->identity);
	if (gmtime_r(&when, &parts))
		strftime(date, sizeof(date), "%F %T UTC", &parts);
	printf("Disk:     %s\nSize:     %s\nMeasured: %s\n", identity,
	       format_size(profile->curve.capacity).text, date);
	if (profile_has_writes(profile))
		printf("Writes:   measured at %s; a cache flush takes %s\n",
		       format_size(profile->curve.writes.offset).text,
		       format_time((int64_t)profile->curve.writes.flush_ns).text);
	else
		puts("Writes:   estimated; measure them with --scratch");

	status = chart_zones(&profile->curve, true);
	if (!status)
		status = chart_zones(&profile->curve, false);
	if (!status)
		status = chart_seeks(&profile->curve);
	return status || !profile_has_writes(profile) ? status : chart_writes(&profile->curve);
}

static_assert(STEADY_CURVE_SIZES <= SVG_POINTS_MAX, "a line holds all sizes");
static_assert(STEADY_CURVE_ZONES <= SVG_POINTS_MAX, "a line holds all zones");
static_assert(STEADY_CURVE_SEEKS <= SVG_POINTS_MAX, "a line holds all seeks");

/* Adds two lines of one colour: a mean, and then its worst case. */
static struct svg_line *add_pair(struct svg_graph *graph, const char *name, const char *worst)
{
	struct svg_line *pair = &graph->lines[graph->nr_lines];

	pair[0].colour = pair[1].colour = graph->nr_lines / 2;
	pair[1].is_dashed = true;
	snprintf(pair[0].label, sizeof(pair->label), "%s, mean", name);
	snprintf(pair[1].label, sizeof(pair->label), "%s, %s", name, worst);
	graph->nr_lines += 2;
	return pair;
}

static void add_point(struct svg_line *pair, uint64_t x, uint64_t mean, uint64_t worst)
{
	const size_t i = pair->count;

	pair[0].x[i] = pair[1].x[i] = x;
	pair[0].y[i] = mean;
	pair[1].y[i] = worst;
	pair[0].count = pair[1].count = i + 1;
}

static void add_place(struct svg_graph *graph, const struct steady_curve *curve, const char *name,
		      const struct steady_curve_point *points)
{
	struct svg_line *pair = add_pair(graph, name, "minimum");

	for (unsigned int i = 0; i < curve->nr_sizes; i++)
		add_point(pair, curve->sizes[i], points[i].mean, points[i].min);
}

static void draw_sizes(struct svg_graph *graph, const struct profile *profile)
{
	const struct steady_curve *curve = &profile->curve;

	add_place(graph, curve, "first zone", curve->zones[0].points);
	if (curve->nr_zones > 2)
		add_place(graph, curve, "middle zone", curve->zones[curve->nr_zones / 2].points);
	if (curve->nr_zones > 1)
		add_place(graph, curve, "last zone", curve->zones[curve->nr_zones - 1].points);
	if (profile_has_writes(profile))
		add_place(graph, curve, "writes", curve->writes.points);
}

/* Of the largest sizes; the small ones are all access, and alike everywhere. */
static void draw_zones(struct svg_graph *graph, const struct steady_curve *curve)
{
	for (unsigned int i = curve->nr_sizes; i && graph->nr_lines < SVG_LINES_MAX; i--) {
		struct svg_line *pair =
			add_pair(graph, format_size(curve->sizes[i - 1]).text, "minimum");

		for (const struct steady_curve_zone *zone = curve->zones;
		     zone < curve->zones + curve->nr_zones; zone++)
			add_point(pair, zone->offset, zone->points[i - 1].mean,
				  zone->points[i - 1].min);
	}
}

static void draw_seeks(struct svg_graph *graph, const struct steady_curve *curve)
{
	struct svg_line *pair = add_pair(graph, format_size(curve->sizes[0]).text, "longest");

	for (const struct steady_curve_seek *seek = curve->seeks;
	     seek < curve->seeks + curve->nr_seeks; seek++)
		add_point(pair, seek->distance, seek->mean_ns, seek->max_ns);
}

static struct quantity format_ns(uint64_t ns)
{
	return format_time((int64_t)ns);
}

void plot_profile(const struct profile *profile)
{
	struct svg_graph graphs[] = {
		{ .title = "Throughput by IO size",
		  .x_title = "IO size",
		  .is_logarithmic = true,
		  .format_y = format_rate },
		{ .title = "Throughput across the disk",
		  .x_title = "Offset",
		  .format_y = format_rate },
		{ .title = "Time of the smallest read by seek distance",
		  .x_title = "Distance",
		  .format_y = format_ns },
	};

	draw_sizes(&graphs[0], profile);
	draw_zones(&graphs[1], &profile->curve);
	draw_seeks(&graphs[2], &profile->curve);
	svg_print(profile->identity, graphs, ARRAY_SIZE(graphs));
}
