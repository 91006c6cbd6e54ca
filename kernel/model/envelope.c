// SPDX-License-Identifier: GPL-2.0
/*
 * The envelope: hours of a varying demand, reduced to a few numbers.
 *
 * Feed the demand to a queue that is served at a constant rate. The longest that
 * the queue gets is the burst at that rate. It is a convex function of the rate,
 * so a line between two known points never understates it.
 */
#include <linux/steady.h>

#include "envelope.h"

/* Many schedules sum to nearly their mean, so the points lie closest there. */
static const __u8 rate_sixteenths[STEADY_ENVELOPE_POINTS] = { 16, 17, 18, 20, 24, 32, 64 };

void steady_envelope_init(struct steady_envelope *envelope, __u64 mean)
{
	*envelope = (struct steady_envelope){ 0 };
	for (unsigned int i = 0; i < STEADY_ENVELOPE_POINTS; i++)
		envelope->rates[i] = steady_scale(mean, rate_sixteenths[i], 16);
}

void steady_envelope_add(struct steady_envelope *envelope, __u64 *queues, const __u64 *amounts,
			 unsigned int count, __u64 most)
{
	envelope->peak = steady_max(envelope->peak, most);

	/* If one queue stays empty, so do those that are served faster. */
	for (unsigned int i = 0; i < STEADY_ENVELOPE_POINTS; i++) {
		__u64 rate = envelope->rates[i], burst = envelope->bursts[i], queue = queues[i];

		if (!queue && most <= rate)
			break;

		for (const __u64 *amount = amounts; amount < amounts + count; amount++) {
			queue = steady_max(queue + *amount, rate) - rate;
			burst = steady_max(burst, queue);
		}
		queues[i] = queue;
		envelope->bursts[i] = burst;
	}
}

static __u64 burst_at(const struct steady_envelope *envelope, __u64 rate)
{
	const __u64 *rates = envelope->rates, *bursts = envelope->bursts;
	unsigned int i = 0;

	if (rate >= envelope->peak)
		return 0;

	while (i + 1 < STEADY_ENVELOPE_POINTS && rates[i + 1] <= rate)
		i++;
	if (i + 1 < STEADY_ENVELOPE_POINTS && rates[i + 1] < envelope->peak)
		return steady_between(rate, rates[i], bursts[i], rates[i + 1], bursts[i + 1]);
	return steady_between(rate, rates[i], bursts[i], envelope->peak, 0);
}

__u64 steady_envelope_delay_ns(const struct steady_envelope *envelope, __u64 rate)
{
	__u64 burst = burst_at(envelope, rate);

	/* By then all of every schedule has been read. */
	if (steady_div(burst, rate) >= STEADY_SCHEDULE_SECONDS_MAX)
		return STEADY_SCHEDULE_SECONDS_MAX * STEADY_NS_PER_S;
	return steady_scale(burst, STEADY_NS_PER_S, rate);
}

__u64 steady_envelope_most(const struct steady_envelope *envelope, __u64 time_ns)
{
	__u64 most = steady_scale(envelope->peak, time_ns, STEADY_NS_PER_S);

	for (unsigned int i = 0; i < STEADY_ENVELOPE_POINTS; i++) {
		__u64 steady = steady_scale(envelope->rates[i], time_ns, STEADY_NS_PER_S);

		most = steady_min(most, envelope->bursts[i] + steady);
	}
	return most;
}
