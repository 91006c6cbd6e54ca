// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "shared/util/util.h"
#include "src/steadyctl/top_pane.h"

static struct json_object *slice(struct json_object *rows, size_t first, size_t count)
{
	struct json_object *part = json_object_new_array();

	for (size_t i = first; i < first + count; i++)
		json_object_array_add(part, json_object_get(json_object_array_get_idx(rows, i)));
	return part;
}

static char *render(const struct pane *pane, struct json_object *rows, unsigned int rank)
{
	struct table table = pane->table();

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
	for (size_t i = 0; i < json_object_array_length(rows); i++) {
		struct json_object *row = json_object_array_get_idx(rows, i);

		draw_cells(canvas, pane->tone(row), &lines);
		pane->draw_tail(canvas, tail, row);
		canvas->end_line(TONE_PLAIN);
	}
}

void pane_draw(const struct pane *pane, const struct canvas *canvas, struct json_object *rows,
	       size_t first, size_t count)
{
	struct json_object *shown = slice(rows, first, count);
	char *text = count ? render_to_fit(pane, shown, canvas->width) : NULL;

	if (text)
		draw_lines(pane, canvas, shown, text);
	free(text);
	json_object_put(shown);
}
