/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_MODEL_ENVELOPE_H
#define STEADY_MODEL_ENVELOPE_H

#include "arith.h"

#define STEADY_ENVELOPE_POINTS	7

/**
 * struct steady_envelope - bounds on a series of amounts, one for each second
 * @rates: amounts per second, rising from the series' nominal mean
 * @bursts: for each, the most by which any run of seconds exceeds it in all
 * @peak: the highest second
 */
struct steady_envelope {
	__u64 rates[STEADY_ENVELOPE_POINTS];
	__u64 bursts[STEADY_ENVELOPE_POINTS];
	__u64 peak;
};

/**
 * struct steady_peaks - all that admission needs to know of a sum of schedules
 * @time: of the disk time that they need
 * @bytes: of their data
 * @least_ns: the least disk time per second that is in time for all, starting now
 */
struct steady_peaks {
	struct steady_envelope time;
	struct steady_envelope bytes;
	__u64 least_ns;
};

/* An envelope of no seconds yet. */
void steady_envelope_init(struct steady_envelope *envelope, __u64 mean);

/*
 * Adds the next @count seconds, of which the highest is @most. @queues, one for each
 * point, are zero at first and kept between calls.
 */
void steady_envelope_add(struct steady_envelope *envelope, __u64 *queues, const __u64 *amounts,
			 unsigned int count, __u64 most);

/* The longest that an amount waits if @rate, at least the mean, is served in each second. */
__u64 steady_envelope_delay_ns(const struct steady_envelope *envelope, __u64 rate);

/* The most that comes in any @time_ns. */
__u64 steady_envelope_most(const struct steady_envelope *envelope, __u64 time_ns);

#endif
