/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_MODEL_CURVE_H
#define STEADY_MODEL_CURVE_H

#include <linux/steady.h>

#include "arith.h"

/* A slowness is the time that IO takes, in percent of what the profile says. */
#define STEADY_AS_PROFILED	100
#define STEADY_SLOWNESS_MAX	1000000

/* Which of a curve's two measurements to read. */
enum steady_case {
	STEADY_CASE_MEAN,
	STEADY_CASE_WORST,
};

/*
 * NULL if @curve keeps every rule of the UAPI header, or else a phrase that
 * names the first rule it breaks. The other calls need a curve that passed.
 */
const char *steady_curve_check(const struct steady_curve *curve);

/* Makes @slow the curve of a disk of that @slowness, as far as the bounds of a curve allow. */
void steady_curve_slow_down(struct steady_curve *slow, const struct steady_curve *curve,
			    __u32 slowness);

/*
 * The time of one IO of @bytes, with the shortest seek and the rotation before
 * it, at the slowest place from offset @first to offset @last.
 */
__u64 steady_curve_io_ns(const struct steady_curve *curve, enum steady_case which, __u64 bytes,
			 __u64 first, __u64 last);

/* What a write of @bytes takes beyond a read of them. */
__u64 steady_curve_write_extra_ns(const struct steady_curve *curve, enum steady_case which,
				  __u64 bytes);

/* What a cache flush takes beyond the writes that it waits for, if there is a cache. */
__u64 steady_curve_flush_ns(const struct steady_curve *curve);

/* The time to reach a place @distance away: seek and rotation. */
__u64 steady_curve_access_ns(const struct steady_curve *curve, enum steady_case which,
			     __u64 distance);

/* What a seek over @distance takes beyond the shortest one. */
__u64 steady_curve_travel_ns(const struct steady_curve *curve, __u64 distance);

/* The same for a seek between two random places. */
__u64 steady_curve_random_travel_ns(const struct steady_curve *curve);

#endif
