// SPDX-License-Identifier: GPL-2.0
/*
 * One stream's schedule.
 *
 * A program gives slots of any length: frames, segments or minutes. They are kept
 * by the second, so that schedules can be summed. What varies within a second is
 * far less than the cycle of buffer that every stream has in reserve.
 */
#include "schedule.h"

__u32 steady_schedule_seconds(__u64 slots, __u64 slot_ns)
{
	__u64 longest = STEADY_SCHEDULE_SECONDS_MAX * STEADY_NS_PER_S;

	if (slot_ns < STEADY_SLOT_MIN_NS || slot_ns > STEADY_SLOT_MAX_NS ||
	    slots > steady_min(STEADY_SCHEDULE_SLOTS_MAX, steady_div(longest, slot_ns)))
		return 0;
	return steady_div(slots * slot_ns + STEADY_NS_PER_S - 1, STEADY_NS_PER_S);
}

struct steady_sampler steady_sampler_begin(struct steady_schedule *schedule, __u64 *offsets,
					   __u64 slot_ns)
{
	*schedule = (struct steady_schedule){ .offsets = offsets };
	offsets[0] = 0;
	return (struct steady_sampler){
		.schedule = schedule,
		.slot_ns = slot_ns,
		.slot_bytes_max = steady_scale(STEADY_RATE_MAX, slot_ns, STEADY_NS_PER_S),
	};
}

bool steady_sampler_add(struct steady_sampler *sampler, const __u64 *slots, __u32 count)
{
	struct steady_schedule *schedule = sampler->schedule;
	__u64 *last = &schedule->offsets[schedule->seconds];
	__u64 slot_ns = sampler->slot_ns, most = sampler->slot_bytes_max, offset = sampler->offset;
	__s64 over_ns = sampler->time_ns - (schedule->seconds + 1) * STEADY_NS_PER_S;

	/* over_ns is how far the slots reach beyond the end of the next second. */
	for (const __u64 *slot = slots; slot < slots + count; slot++) {
		if (*slot > most)
			return false;

		offset += *slot;
		for (over_ns += slot_ns; over_ns > 0; over_ns -= STEADY_NS_PER_S)
			*++last = offset - steady_scale(*slot, over_ns, slot_ns);
		if (!over_ns) {
			*++last = offset;
			over_ns = -STEADY_NS_PER_S;
		}
	}

	schedule->seconds = last - schedule->offsets;
	sampler->time_ns += count * slot_ns;
	sampler->offset = offset;
	return true;
}

static __u64 peak_rate(const struct steady_schedule *schedule)
{
	const __u64 *end = schedule->offsets + schedule->seconds;
	__u64 peak = 0;

	for (const __u64 *at = schedule->offsets; at < end; at++)
		peak = steady_max(peak, at[1] - at[0]);
	return peak;
}

bool steady_sampler_end(struct steady_sampler *sampler)
{
	struct steady_schedule *schedule = sampler->schedule;

	if (!sampler->offset)
		return false;

	if (sampler->time_ns > schedule->seconds * STEADY_NS_PER_S)
		schedule->offsets[++schedule->seconds] = sampler->offset;
	schedule->peak_rate = peak_rate(schedule);
	schedule->mean_rate = steady_div(sampler->offset - 1, schedule->seconds) + 1;
	return true;
}

/* A gap before a burst costs nothing more than the seek that the burst has anyway. */
void steady_schedule_make_bursts(struct steady_schedule *schedule,
				 const struct steady_range_map *ranges)
{
	const __u64 *end = schedule->offsets + schedule->seconds;
	__u32 run = 0, bursts = 0, gaps = 0;

	for (const __u64 *at = schedule->offsets; at < end; at++) {
		bursts += at[1] > at[0];
		for (; run < ranges->count && ranges->runs[run].position < at[1]; run++)
			gaps += ranges->runs[run].position > at[0];
	}
	schedule->bursts = bursts;
	schedule->accesses = bursts + gaps;
}

__u64 steady_schedule_offset(const struct steady_schedule *schedule, __u64 time_ns)
{
	__u64 second = steady_min(steady_div(time_ns, STEADY_NS_PER_S), schedule->seconds);
	const __u64 *at = &schedule->offsets[second];
	__u64 rate = second < schedule->seconds ? at[1] - at[0] : schedule->mean_rate;

	return at[0] + steady_scale(rate, time_ns - second * STEADY_NS_PER_S, STEADY_NS_PER_S);
}

__u64 steady_schedule_time_ns(const struct steady_schedule *schedule, __u64 offset)
{
	const __u64 *offsets = schedule->offsets;
	__u32 low = 0, high = schedule->seconds;

	if (!offset)
		return 0;

	/* Nothing looks further beyond the end than the longest schedule lasts. */
	if (offset > offsets[high]) {
		offset = steady_min(offset - offsets[high],
				    STEADY_SCHEDULE_SECONDS_MAX * schedule->mean_rate);
		return high * STEADY_NS_PER_S +
		       steady_scale(offset, STEADY_NS_PER_S, schedule->mean_rate);
	}

	while (high - low > 1) {
		__u32 middle = (low + high) / 2;

		if (offsets[middle] < offset)
			low = middle;
		else
			high = middle;
	}
	return steady_between(offset, offsets[low], low * STEADY_NS_PER_S, offsets[high],
			      high * STEADY_NS_PER_S);
}
