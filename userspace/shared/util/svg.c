// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <string.h>

#include "shared/util/text.h"
#include "shared/util/util.h"
#include "shared/util/svg.h"

#define WIDTH 860
#define HEAD_HEIGHT 40
#define GRAPH_HEIGHT 320
/* A graph's frame, within its part of the document. */
#define LEFT 90
#define RIGHT 630
#define TOP 36
#define BOTTOM 266
#define TICKS_MAX 8
#define DOTS_MAX 32

/* Okabe and Ito's, which stay apart for the colour-blind. */
static const char *const colours[] = { "#0072b2", "#009e73", "#d55e00", "#cc79a7" };

struct axis {
	double least, most;
	/* From one tick to the next: a factor if it is logarithmic. */
	double step;
	bool is_logarithmic;
};

static void print_label(double x, double y, const char *attributes, const char *text)
{
	printf("<text x=\"%.1f\" y=\"%.1f\" %s>", x, y, attributes);
	text_put_markup(stdout, text);
	puts("</text>");
}

static void print_rule(double x1, double y1, double x2, double y2)
{
	printf("<path d=\"M%.1f %.1f L%.1f %.1f\" stroke=\"#ddd\"/>\n", x1, y1, x2, y2);
}

/* From 0, in steps of 1, 2 or 5 times a power of ten. */
static struct axis decimal_axis(double most)
{
	struct axis axis = { .step = 1 };

	for (unsigned int i = 0; axis.step * TICKS_MAX < most; i++)
		axis.step *= i % 3 == 1 ? 2.5 : 2;
	axis.most = MAX(ceil(most / axis.step), 1) * axis.step;
	return axis;
}

static struct axis bytes_axis(double least, double most, bool is_logarithmic)
{
	struct axis axis = { .is_logarithmic = is_logarithmic };

	if (is_logarithmic) {
		axis.least = exp2(floor(log2(least)));
		axis.most = MAX(most, 2 * axis.least);
		axis.step = exp2(ceil(log2(axis.most / axis.least) / TICKS_MAX));
	} else {
		axis.most = MAX(most, TICKS_MAX);
		axis.step = exp2(ceil(log2(axis.most / TICKS_MAX)));
	}
	return axis;
}

static double tick(const struct axis *axis, int index)
{
	return axis->is_logarithmic ? axis->least * pow(axis->step, index) : axis->step * index;
}

static double across(const struct axis *axis, double value)
{
	const double part = axis->is_logarithmic ?
				    log(value / axis->least) / log(axis->most / axis->least) :
				    value / axis->most;

	return LEFT + part * (RIGHT - LEFT);
}

static double up(const struct axis *axis, double value)
{
	return BOTTOM - value / axis->most * (BOTTOM - TOP);
}

static void find_axes(const struct svg_graph *graph, struct axis *x, struct axis *y)
{
	uint64_t least = UINT64_MAX, most = 0, highest = 0;

	for (const struct svg_line *line = graph->lines; line < graph->lines + graph->nr_lines;
	     line++) {
		for (size_t i = 0; i < line->count; i++) {
			least = MIN(least, line->x[i]);
			most = MAX(most, line->x[i]);
			highest = MAX(highest, line->y[i]);
		}
	}
	*x = graph->format_x ? decimal_axis((double)most) :
			       bytes_axis((double)least, (double)most, graph->is_logarithmic);
	*y = decimal_axis((double)highest);
}

static void print_axes(const struct svg_graph *graph, const struct axis *x, const struct axis *y)
{
	for (int i = 0; tick(x, i) <= x->most; i++) {
		const double at = across(x, tick(x, i));

		print_rule(at, TOP, at, BOTTOM);
		print_label(at, BOTTOM + 18, "text-anchor=\"middle\"",
			    (graph->format_x ?: format_size)((uint64_t)tick(x, i)).text);
	}
	for (int i = 0; tick(y, i) <= y->most; i++) {
		const double at = up(y, tick(y, i));

		print_rule(LEFT, at, RIGHT, at);
		print_label(LEFT - 8, at + 4, "text-anchor=\"end\"",
			    i ? graph->format_y((uint64_t)tick(y, i)).text : "0");
	}
	print_label((LEFT + RIGHT) / 2.0, BOTTOM + 38, "text-anchor=\"middle\"", graph->x_title);
}

static void print_line(const struct svg_line *line, const struct axis *x, const struct axis *y,
		       double legend_y)
{
	const char *colour = colours[line->colour % ARRAY_SIZE(colours)];

	printf("<g stroke=\"%s\" stroke-width=\"2\" fill=\"none\"%s>\n", colour,
	       line->is_dashed ? " stroke-dasharray=\"5 4\"" : "");
	printf("<path d=\"M%d %.1f h28\"/>\n<polyline points=\"", RIGHT + 20, legend_y - 4);
	for (size_t i = 0; i < line->count; i++)
		printf("%s%.1f,%.1f", i ? " " : "", across(x, (double)line->x[i]),
		       up(y, (double)line->y[i]));
	puts("\"/>\n</g>");
	for (size_t i = 0; i < line->count && line->count <= DOTS_MAX; i++)
		printf("<circle cx=\"%.1f\" cy=\"%.1f\" r=\"2.5\" fill=\"%s\"/>\n",
		       across(x, (double)line->x[i]), up(y, (double)line->y[i]), colour);
	print_label(RIGHT + 56, legend_y, "text-anchor=\"start\"", line->label);
}

void svg_print(const char *title, const struct svg_graph *graphs, size_t count)
{
	const size_t height = HEAD_HEIGHT + count * GRAPH_HEIGHT;

	printf("<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%zu\" "
	       "viewBox=\"0 0 %d %zu\" font-family=\"sans-serif\" font-size=\"12\">\n"
	       "<rect width=\"100%%\" height=\"100%%\" fill=\"white\"/>\n",
	       WIDTH, height, WIDTH, height);
	print_label(20, 28, "font-size=\"16\"", title);

	for (size_t i = 0; i < count; i++) {
		const struct svg_graph *graph = &graphs[i];
		struct axis x, y;

		find_axes(graph, &x, &y);
		printf("<g transform=\"translate(0 %zu)\">\n", HEAD_HEIGHT + i * GRAPH_HEIGHT);
		print_label(LEFT, TOP - 12, "font-weight=\"bold\"", graph->title);
		print_axes(graph, &x, &y);
		for (size_t j = 0; j < graph->nr_lines; j++)
			print_line(&graph->lines[j], &x, &y, TOP + 12 + 20.0 * (double)j);
		puts("</g>");
	}
	puts("</svg>");
}
