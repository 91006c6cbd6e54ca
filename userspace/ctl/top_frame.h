/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_CTL_TOP_FRAME_H
#define STEADY_CTL_TOP_FRAME_H

#include "ctl/top_canvas.h"
#include "ctl/top_order.h"
#include "ctl/top_sample.h"

/* What the user has chosen to look at. */
struct view {
	struct order order;
	size_t first_disk, first_stream;
	/* How many of each the last frame had room for. */
	size_t disk_lines, stream_lines;
};

/* Sorts the streams, brings @view within the sample, and draws it. */
void frame_draw(const struct canvas *canvas, const struct sample *sample, struct view *view);

#endif
