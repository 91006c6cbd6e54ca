// SPDX-License-Identifier: GPL-2.0
/*
 * The cost of one stream.
 *
 * Take 1 MB/s and a 1 s cycle on a disk of 7200 rpm. The IO is 1 MB. Where the
 * disk moves 200 MB/s it takes 5 ms, after 1 ms for the shortest seek and a
 * rotational delay of 0 to 8.3 ms. The mean curve says 10.2 ms and the minimum
 * curve 14.3 ms. The seek from the stream before is a cost of the sweep; see
 * admission.c.
 *
 * Each break in the file adds a seek and a rotation to the IO that meets it.
 * The conservative policy reserves for the file's worst IO in every cycle. The
 * mean policy reserves for the mean of its worst stretch of SMOOTHING cycles,
 * and hands what a single IO may take beyond that to the disk's margin, as
 * variance. So a film with a break every 128 MB pays for an eighth of a seek,
 * and one with a break every 128 kB pays for all eight.
 */
#include "cost.h"

#define SMOOTHING	8
#define IO_ALIGN	4096ULL

/* Above every cycle, and low enough for sums of squares to stay in 64 bits. */
#define TIME_MAX_NS	(20 * STEADY_NS_PER_S)

static __u64 capped(__u64 time_ns)
{
	return steady_min(time_ns, TIME_MAX_NS);
}

static __u64 product_us(__u64 a_ns, __u64 b_ns)
{
	return steady_div(capped(a_ns), STEADY_NS_PER_US) *
	       steady_div(capped(b_ns), STEADY_NS_PER_US);
}

/* The time that breaks add to one IO, as a mean over the worst @ios IOs in a row. */
static __u64 breaks_ns(const struct steady_curve *curve, enum steady_case which,
		       const struct steady_layout *layout, __u64 io_bytes, __u64 ios)
{
	struct steady_breaks breaks = steady_layout_breaks(layout, io_bytes * ios);
	__u64 distance, time;

	if (!breaks.count)
		return 0;

	/* Seek time is concave, so seeks of equal length are the worst case. */
	distance = steady_div(breaks.distance, breaks.count);
	time = steady_min(breaks.count, 1ULL << 30) * steady_curve_access_ns(curve, which, distance);

	/* An IO that met a break leaves the head off the sweep's path. */
	time += steady_min(breaks.count, ios) * steady_curve_travel_ns(curve, distance);
	return capped(steady_div(time, ios));
}

static __u8 band(const struct steady_curve *curve, __u64 offset)
{
	return steady_scale(steady_min(offset, curve->capacity - 1), STEADY_BANDS, curve->capacity);
}

struct steady_cost steady_stream_cost(const struct steady_terms *terms,
				      const struct steady_layout *layout, __u64 rate)
{
	const struct steady_curve *curve = terms->curve;
	__u64 cycle_bytes = steady_scale(rate, terms->cycle_ns, STEADY_NS_PER_S);
	__u64 first = layout->growing ? 0 : layout->first;
	__u64 last = layout->growing ? curve->capacity - 1 : layout->last;
	__u64 bytes = (cycle_bytes | (IO_ALIGN - 1)) + 1;
	__u64 mean = capped(steady_curve_io_ns(curve, STEADY_CASE_MEAN, bytes, first, last));
	__u64 worst = capped(steady_curve_io_ns(curve, STEADY_CASE_WORST, bytes, first, last));
	__u64 usual = breaks_ns(curve, STEADY_CASE_MEAN, layout, bytes, SMOOTHING);
	__u64 burst = breaks_ns(curve, STEADY_CASE_MEAN, layout, bytes, 1);
	__u64 spread = steady_excess(worst, mean);
	struct steady_cost cost = {
		.io_bytes = bytes,
		.peak_ns = worst + breaks_ns(curve, STEADY_CASE_WORST, layout, bytes, 1),
		.memory = 2 * (cycle_bytes + STEADY_BUFFER_EDGE),
		.first_band = band(curve, first),
		.last_band = band(curve, last),
	};

	/* Data that is yet to be written may begin a new fragment in each IO. */
	if (layout->growing) {
		usual += steady_curve_access_ns(curve, STEADY_CASE_MEAN, 0);
		cost.peak_ns += steady_curve_access_ns(curve, STEADY_CASE_WORST, curve->capacity);
	}

	cost.time_ns = capped(mean + usual);
	cost.peak_ns = capped(steady_max(cost.peak_ns, cost.time_ns));

	if (terms->policy == STEADY_POLICY_CONSERVATIVE) {
		cost.time_ns = cost.peak_ns;
		return cost;
	}

	/*
	 * Rotational delay is uniform over +/- @spread, before the IO and at
	 * each break. The breaks vary most if an IO meets the whole @burst or
	 * none of it.
	 */
	cost.variance = steady_div(product_us(spread, spread + usual), 3) +
			product_us(steady_excess(burst, usual), usual);
	return cost;
}
