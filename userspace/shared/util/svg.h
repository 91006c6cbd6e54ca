/* SPDX-License-Identifier: GPL-2.0 */
/* Line graphs, printed as SVG on standard output. */
#ifndef STEADY_UTIL_SVG_H
#define STEADY_UTIL_SVG_H

#include <stdbool.h>
#include <stddef.h>

#include "shared/util/units.h"

#define SVG_POINTS_MAX 256
#define SVG_LINES_MAX 8

struct svg_line {
	char label[64];
	unsigned int colour;
	bool is_dashed;
	size_t count;
	uint64_t x[SVG_POINTS_MAX];
	uint64_t y[SVG_POINTS_MAX];
};

struct svg_graph {
	const char *title;
	const char *x_title;
	bool is_logarithmic;
	/* NULL for bytes. */
	struct quantity (*format_x)(uint64_t value);
	struct quantity (*format_y)(uint64_t value);
	struct svg_line lines[SVG_LINES_MAX];
	size_t nr_lines;
};

/* Prints a document with the graphs one below another. @title may be any bytes. */
void svg_print(const char *title, const struct svg_graph *graphs, size_t count);

#endif
