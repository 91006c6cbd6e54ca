/* SPDX-License-Identifier: GPL-2.0 */
/* The drift of a playback over its time, in a fixed number of points. */
#ifndef STEADY_DRIFT_SERIES_H
#define STEADY_DRIFT_SERIES_H

#include "shared/util/drift.h"
#include "shared/util/svg.h"

struct point {
	/* The most of any unit, and of any run so far, in its stretch of play; and the sum at its end. */
	int64_t unit_ns, run_ns, aggregate_ns;
};

/* All zero at first. */
struct series {
	struct drift drift;
	struct point points[SVG_POINTS_MAX];
	size_t count;
	/* Of each point. */
	int64_t stretch_ns;
};

/* A unit that is due @time_ns into play has come @late_ns after its ideal time. */
void series_add(struct series *series, int64_t time_ns, int64_t late_ns);

/* As SVG, on standard output. */
void series_plot(const struct series *series, const char *title);

#endif
