/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Whether the times of a schedule's rows are evenly spaced. Not exported. */
#ifndef STEADY_PACE_H
#define STEADY_PACE_H

#include "lib/text/lines.h"

/* Frames are stored in the order of decoding, so a row may be this many out of place. */
#define STEADY_PACE_WINDOW 32

struct steady_tick {
	double time;
	unsigned long line;
};

/* Times are in seconds. All zero at first. */
struct steady_pace {
	/* Rising, and not yet judged. */
	struct steady_tick waiting[STEADY_PACE_WINDOW + 1];
	size_t nr_waiting;
	/* Of those that are. */
	size_t count;
	double first, last, first_step;
	/* The lengths of a slot that they allow. */
	double least, most;
};

/* Each returns 0, or fails like steady_lines_fail(), perhaps for an earlier line. */
int steady_pace_add(struct steady_pace *pace, struct steady_lines *lines, double time);
int steady_pace_end(struct steady_pace *pace, struct steady_lines *lines);

#endif
