/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYCTL_TOP_FRAME_H
#define STEADY_STEADYCTL_TOP_FRAME_H

#include "src/steadyctl/top_canvas.h"
#include "src/steadyctl/top_order.h"
#include "src/steadyctl/top_sample.h"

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
