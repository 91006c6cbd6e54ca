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
 * struct steady_surges - all that admission needs to know of a sum of schedules
 * @time: of the disk time that they need
 * @bytes: of their data
 * @least_ns: the least disk time per second that is in time for all, starting now
 */
struct steady_surges {
	struct steady_envelope time;
	struct steady_envelope bytes;
	__u64 least_ns;
};

/* An envelope of no seconds yet. */
void steady_envelope_init(struct steady_envelope *envelope, __u64 mean);

/* Adds the next second. @queues, one for each point, are zero at first and kept between calls. */
static inline void steady_envelope_add(struct steady_envelope *envelope, __u64 *queues,
				       __u64 amount)
{
	envelope->peak = steady_max(envelope->peak, amount);

	/* If one queue stays empty, so do those that are served faster. */
	for (unsigned int i = 0; i < STEADY_ENVELOPE_POINTS; i++) {
		if (!queues[i] && amount <= envelope->rates[i])
			break;
		queues[i] = steady_excess(queues[i] + amount, envelope->rates[i]);
		envelope->bursts[i] = steady_max(envelope->bursts[i], queues[i]);
	}
}

/* The longest that an amount waits if @rate, at least the mean, is served in each second. */
__u64 steady_envelope_delay_ns(const struct steady_envelope *envelope, __u64 rate);

/* The most that comes in any @time_ns. */
__u64 steady_envelope_most(const struct steady_envelope *envelope, __u64 time_ns);

#endif
