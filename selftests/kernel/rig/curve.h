/* SPDX-License-Identifier: GPL-2.0 */
#ifndef RIG_CURVE_H
#define RIG_CURVE_H

#include <stdint.h>

#include <linux/steady.h>

/* The figures of one of the emulated disk's presets. Both turn 7200 times a minute. */
struct drive {
	const char *preset;
	int64_t outer_rate;
	int64_t inner_rate;
	int64_t track_seek_ns;
};

extern const struct drive usual_drive, old_drive;

/* A curve from the figures of @drive, and not from a minute of profiling. */
struct steady_curve synthetic_curve(const struct drive *drive, uint64_t capacity);

/* Makes everything in @curve take @percent of its time. */
void scale_curve(struct steady_curve *curve, double percent);

#endif
