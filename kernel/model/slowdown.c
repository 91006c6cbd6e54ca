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

void steady_slowdown_init(struct steady_slowdown *slowdown)
{
	*slowdown = (struct steady_slowdown){ .slowness = STEADY_AS_PROFILED };
}

static __u64 percent(struct steady_reading reading)
{
	return steady_div(100 * reading.measured_ns, reading.predicted_ns + 1);
}

__u32 steady_slowdown_percent(const struct steady_slowdown *slowdown)
{
	return steady_min(percent(slowdown->mean), STEADY_SLOWNESS_MAX);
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
static unsigned int slow_percent(const struct steady_slowdown *slowdown, __u64 span)
{
	if (slowdown->mean.measured_ns < span / 2)
		return SUDDEN;
	return slowdown->is_full && slowdown->mean.measured_ns >= span * 3 / 4 ? FULL_SLOW : SLOW;
}

static void conclude(struct steady_slowdown *slowdown)
{
	__u64 span = MEAN_BATCHES * BATCH_NS;
	__u64 seen =
		steady_scale(steady_slowdown_percent(slowdown), span + slowdown->lost_ns, span);
	bool moves = differs(seen, slowdown->slowness, MOVED);

	if (slowdown->slowness == STEADY_AS_PROFILED)
		moves = seen > slow_percent(slowdown, span);

	if (seen < (slowdown->is_full ? FULL_MENDED : MENDED))
		slowdown->slowness = STEADY_AS_PROFILED;
	else if (moves)
		slowdown->slowness = steady_min(seen, STEADY_SLOWNESS_MAX);
}

static unsigned int sudden_percent(const struct steady_slowdown *slowdown)
{
	return slowdown->slowness > UNLIKE ? UNLIKE_SUDDEN : SUDDEN;
}

static void check_fit(struct steady_slowdown *slowdown, __u64 now_ns)
{
	struct steady_reading *batch = &slowdown->batch, *mean = &slowdown->mean;
	bool has_changed = differs(percent(*batch), percent(*mean), sudden_percent(slowdown));

	/*
	 * The batch in which the disk changed has some of its old speed, so the next replaces it.
	 */
	if (has_changed || slowdown->straddles) {
		slowdown->straddles = has_changed && mean->predicted_ns;
		*mean = (struct steady_reading){ 0 };
	}
	mean->measured_ns = faded(mean->measured_ns) + batch->measured_ns;
	mean->predicted_ns = faded(mean->predicted_ns) + batch->predicted_ns;
	conclude(slowdown);

	slowdown->lost_ns = faded(slowdown->lost_ns);
	slowdown->weighed_ns = now_ns;
	slowdown->requests = 0;
	*batch = (struct steady_reading){ 0 };
}

void steady_slowdown_add(struct steady_slowdown *slowdown, struct steady_reading request,
			 __u64 now_ns)
{
	__u64 expected = steady_scale(request.predicted_ns, slowdown->slowness, STEADY_AS_PROFILED);
	struct steady_reading *batch = &slowdown->batch;

	batch->measured_ns +=
		steady_min(request.measured_ns, OUTLIER_FACTOR * expected + OUTLIER_NS);
	batch->predicted_ns += request.predicted_ns;
	if (++slowdown->requests < BATCH_REQUESTS)
		return;

	/* A slow disk may have few streams left, so good news does not wait for a whole batch. */
	if (batch->measured_ns >= BATCH_NS ||
	    (slowdown->slowness > SUDDEN &&
	     exceeds(percent(slowdown->mean), percent(*batch), sudden_percent(slowdown))))
		check_fit(slowdown, now_ns);
}

void steady_slowdown_add_silence(struct steady_slowdown *slowdown, __u64 length_ns, __u64 now_ns)
{
	if (now_ns - slowdown->silent_ns > length_ns + MEMORY_NS)
		slowdown->silences = 0;
	slowdown->silent_ns = now_ns;

	if (slowdown->silences < SILENCES_FORGIVEN)
		slowdown->silences++;
	else
		slowdown->lost_ns += steady_min(length_ns, SILENCE_COUNTED_NS);
}

__u32 steady_slowdown_read(struct steady_slowdown *slowdown, __u64 now_ns)
{
	if (slowdown->slowness != STEADY_AS_PROFILED && now_ns - slowdown->weighed_ns > MEMORY_NS)
		steady_slowdown_init(slowdown);
	return slowdown->slowness;
}
