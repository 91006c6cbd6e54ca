/* SPDX-License-Identifier: GPL-2.0 */
#ifndef RIG_CURVE_H
#define RIG_CURVE_H

#include <stdint.h>

#include <linux/steady.h>

/* A curve of the "7200" disk, from its figures and not from a minute of profiling. */
struct steady_curve synthetic_curve(uint64_t capacity);

/* Makes everything in @curve take @percent of its time. */
void scale_curve(struct steady_curve *curve, double percent);

#endif
