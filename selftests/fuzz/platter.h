/* SPDX-License-Identifier: GPL-2.0 */
/* A disk of random mechanics, and sweeps on it. Nothing here is taken from the model. */
#ifndef FUZZ_PLATTER_H
#define FUZZ_PLATTER_H

#include <stdbool.h>
#include <stddef.h>

#include <linux/steady.h>

/* Times are in seconds, and rates in bytes a second. */
struct platter {
	double capacity;
	double turn;
	double track_seek;
	double stroke_seek;
	double outer_rate;
	double inner_rate;
};

/* One contiguous IO in each cycle. */
struct visit {
	double place;
	double bytes;
};

/* These draw on drand48(). */
struct platter random_platter(void);
struct steady_curve measure_platter(const struct platter *platter);

/* The time of a sweep that best effort interrupts so often. Sorts @visits. */
double time_sweep(const struct platter *platter, struct visit *visits, size_t count,
		  int interruptions);

#endif
