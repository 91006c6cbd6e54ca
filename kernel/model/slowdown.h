/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_MODEL_SLOWDOWN_H
#define STEADY_MODEL_SLOWDOWN_H

#include "curve.h"

/**
 * struct steady_reading - what some requests took, and what the profile says of them
 * @measured_ns: the one
 * @predicted_ns: the other
 */
struct steady_reading {
	__u64 measured_ns;
	__u64 predicted_ns;
};

/**
 * struct steady_slowdown - how much slower than its profile a disk is
 * @batch: the requests since the last were weighed
 * @requests: how many those are
 * @straddles: the mean is of the one batch in which the disk changed
 * @mean: earlier batches, fading, back to the last sudden change
 * @weighed_ns: when the last of them ended
 * @silences: how many have come in a row
 * @silent_ns: when the last ended
 * @lost_ns: the time of those that were not forgiven, fading
 * @is_full: in: the disk has too little time left to absorb a small loss
 * @slowness: the result
 */
struct steady_slowdown {
	struct steady_reading batch;
	__u32 requests;
	bool straddles;
	struct steady_reading mean;
	__u64 weighed_ns;
	__u32 silences;
	__u64 silent_ns;
	__u64 lost_ns;
	bool is_full;
	__u32 slowness;
};

void steady_slowdown_init(struct steady_slowdown *slowdown);

/* Counts a request. It is predicted to take no time if it has to be sent again. */
void steady_slowdown_add(struct steady_slowdown *slowdown, struct steady_reading request,
			 __u64 now_ns);

/* The disk has answered again, after doing nothing for @length_ns. */
void steady_slowdown_add_silence(struct steady_slowdown *slowdown, __u64 length_ns, __u64 now_ns);

/* What requests have taken of late, in percent of their prediction; 0 before the first batch. */
__u32 steady_slowdown_percent(const struct steady_slowdown *slowdown);

/* The slowness. A disk that has long shown nothing is given the benefit of the doubt. */
__u32 steady_slowdown_read(struct steady_slowdown *slowdown, __u64 now_ns);

#endif
