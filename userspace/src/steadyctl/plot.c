// SPDX-License-Identifier: GPL-2.0
#include <assert.h>
#include <stdio.h>

#include "shared/util/util.h"
#include "shared/util/svg.h"
#include "src/steadyctl/plot.h"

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
