/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYCTL_TOP_PANE_H
#define STEADY_STEADYCTL_TOP_PANE_H

#include "shared/util/table.h"
#include "src/steadyctl/top_canvas.h"

struct pane_column {
	const char *name;
	/* On a narrow terminal, the highest goes first. */
	unsigned int rank;
};

/* A table whose lines end in a tail, which takes the rest of the width. */
struct pane {
	struct table (*table)(void);
	const struct pane_column *columns;
	size_t nr_columns;
	/* Columns are left out until the tail has this much. */
	size_t tail_width;
	void (*draw_tail_heading)(const struct canvas *canvas, size_t width);
	void (*draw_tail)(const struct canvas *canvas, size_t width, struct json_object *row);
	enum tone (*tone)(struct json_object *row);
};

/* For the rows of a struct sample. */
extern const struct pane disk_pane, stream_pane;

/* Draws the headings, and @count of @rows from @first on. With no rows it draws nothing. */
void pane_draw(const struct pane *pane, const struct canvas *canvas, struct json_object *rows,
	       size_t first, size_t count);

#endif
