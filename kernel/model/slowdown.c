// SPDX-License-Identifier: GPL-2.0
/*
 * Comparing what IO costs with what the profile predicts.
 *
 * Streams are shed on this number, so it must be quick when a disk fails, and must
 * not move for chance. One request says little: its rotation alone varies by as much
 * as its mean. So requests are weighed in batches, whose error is about 5%.
 *
 *   a batch far from the mean    the disk has changed, and the mean starts anew
 *   a mean a little above 100%   counts once several batches agree
 *   a mean barely above it       counts only on a full disk, whose margin it uses up
 *   one long request             is cut short: a pause says nothing of the next second
 *   silences that keep coming    count, by the time that they take
 */
#include "slowdown.h"

#define BATCH_NS	(400 * STEADY_NS_PER_MS)
#define BATCH_REQUESTS	16

/* The mean is of about this many batches, and is sure from half as many. */
#define MEAN_BATCHES	8

/* All in percent: of the mean, of the profile four times, and of the last result. */
#define SUDDEN		145
#define SLOW		120
#define MENDED		110
#define FULL_SLOW	105
#define FULL_MENDED	103
#define MOVED		104

/* A profile this far off is of another kind of device, so its error depends much on the request. */
#define UNLIKE		1000
#define UNLIKE_SUDDEN	250

#define OUTLIER_FACTOR	4
#define OUTLIER_NS	(50 * STEADY_NS_PER_MS)

#define SILENCES_FORGIVEN	2
#define SILENCE_COUNTED_NS	STEADY_NS_PER_S
#define MEMORY_NS		(15 * STEADY_NS_PER_S)

void steady_gauge_init(struct steady_gauge *gauge)
{
	*gauge = (struct steady_gauge){ .slowness = STEADY_AS_PROFILED };
}

static __u64 percent(struct steady_reading reading)
{
	return steady_div(100 * reading.measured_ns, reading.predicted_ns + 1);
}

__u32 steady_gauge_percent(const struct steady_gauge *gauge)
{
	return steady_min(percent(gauge->mean), STEADY_SLOWNESS_MAX);
}

static bool exceeds(__u64 value, __u64 other, unsigned int by_percent)
{
	return 100 * value > by_percent * other;
}

static bool differs(__u64 one, __u64 other, unsigned int by_percent)
{
	return exceeds(one, other, by_percent) || exceeds(other, one, by_percent);
}

static __u64 faded(__u64 sum)
{
	return sum - sum / MEAN_BATCHES;
}

/* The less there is in the mean, the further from the profile it must be to count. */
static unsigned int slow_percent(const struct steady_gauge *gauge, __u64 span)
{
	if (gauge->mean.measured_ns < span / 2)
		return SUDDEN;
	return gauge->is_full && gauge->mean.measured_ns >= span * 3 / 4 ? FULL_SLOW : SLOW;
}

static void conclude(struct steady_gauge *gauge)
{
	__u64 span = MEAN_BATCHES * BATCH_NS;
	__u64 seen = steady_scale(steady_gauge_percent(gauge), span + gauge->lost_ns, span);
	bool moves = differs(seen, gauge->slowness, MOVED);

	if (gauge->slowness == STEADY_AS_PROFILED)
		moves = seen > slow_percent(gauge, span);

	if (seen < (gauge->is_full ? FULL_MENDED : MENDED))
		gauge->slowness = STEADY_AS_PROFILED;
	else if (moves)
		gauge->slowness = steady_min(seen, STEADY_SLOWNESS_MAX);
}

static unsigned int sudden_percent(const struct steady_gauge *gauge)
{
	return gauge->slowness > UNLIKE ? UNLIKE_SUDDEN : SUDDEN;
}

static void weigh(struct steady_gauge *gauge, __u64 now_ns)
{
	struct steady_reading *batch = &gauge->batch, *mean = &gauge->mean;
	bool has_changed = differs(percent(*batch), percent(*mean), sudden_percent(gauge));

	/* The batch in which the disk changed has some of its old speed, so the next replaces it. */
	if (has_changed || gauge->straddles) {
		gauge->straddles = has_changed && mean->predicted_ns;
		*mean = (struct steady_reading){ 0 };
	}
	mean->measured_ns = faded(mean->measured_ns) + batch->measured_ns;
	mean->predicted_ns = faded(mean->predicted_ns) + batch->predicted_ns;
	conclude(gauge);

	gauge->lost_ns = faded(gauge->lost_ns);
	gauge->weighed_ns = now_ns;
	gauge->requests = 0;
	*batch = (struct steady_reading){ 0 };
}

void steady_gauge_add(struct steady_gauge *gauge, struct steady_reading request, __u64 now_ns)
{
	__u64 expected = steady_scale(request.predicted_ns, gauge->slowness, STEADY_AS_PROFILED);
	struct steady_reading *batch = &gauge->batch;

	batch->measured_ns += steady_min(request.measured_ns, OUTLIER_FACTOR * expected + OUTLIER_NS);
	batch->predicted_ns += request.predicted_ns;
	if (++gauge->requests < BATCH_REQUESTS)
		return;

	/* A slow disk may have few streams left, so good news does not wait for a whole batch. */
	if (batch->measured_ns >= BATCH_NS ||
	    (gauge->slowness > SUDDEN &&
	     exceeds(percent(gauge->mean), percent(*batch), sudden_percent(gauge))))
		weigh(gauge, now_ns);
}

void steady_gauge_add_silence(struct steady_gauge *gauge, __u64 length_ns, __u64 now_ns)
{
	if (now_ns - gauge->silent_ns > length_ns + MEMORY_NS)
		gauge->silences = 0;
	gauge->silent_ns = now_ns;

	if (gauge->silences < SILENCES_FORGIVEN)
		gauge->silences++;
	else
		gauge->lost_ns += steady_min(length_ns, SILENCE_COUNTED_NS);
}

__u32 steady_gauge_read(struct steady_gauge *gauge, __u64 now_ns)
{
	if (gauge->slowness != STEADY_AS_PROFILED && now_ns - gauge->weighed_ns > MEMORY_NS)
		steady_gauge_init(gauge);
	return gauge->slowness;
}
