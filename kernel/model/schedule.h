/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_MODEL_SCHEDULE_H
#define STEADY_MODEL_SCHEDULE_H

#include <linux/steady.h>

#include "range_map.h"

/**
 * struct steady_schedule - how far a reader has come after each whole second
 * @seconds: its length
 * @mean_rate: above 0
 * @peak_rate: the bytes of its highest second
 * @offsets: @seconds + 1 of them, from 0
 * @bursts: if it is read in bursts, how many of its seconds have bytes; otherwise 0
 * @accesses: then how many pieces those are read in
 */
struct steady_schedule {
	__u32 seconds;
	__u64 mean_rate;
	__u64 peak_rate;
	__u64 *offsets;
	__u32 bursts;
	__u32 accesses;
};

/**
 * struct steady_sampler - makes a schedule of slots that come a few at a time
 * @schedule: the result
 * @slot_ns: the length of a slot
 * @slot_bytes_max: the most that one may hold
 * @time_ns: the end of the slots so far
 * @offset: their sum
 */
struct steady_sampler {
	struct steady_schedule *schedule;
	__u64 slot_ns;
	__u64 slot_bytes_max;
	__u64 time_ns;
	__u64 offset;
};

/* The seconds of such a schedule, or 0 if it is empty or past a limit of the UAPI header. */
__u32 steady_schedule_seconds(__u64 slots, __u64 slot_ns);

/* @offsets has room for steady_schedule_seconds() + 1, and stays the caller's. */
struct steady_sampler steady_sampler_begin(struct steady_schedule *schedule, __u64 *offsets,
					   __u64 slot_ns);

/* False if a slot's rate is above STEADY_RATE_MAX. */
bool steady_sampler_add(struct steady_sampler *sampler, const __u64 *slots, __u32 count);

/* False if the schedule has no bytes. */
bool steady_sampler_end(struct steady_sampler *sampler);

/* Has a finished schedule read in bursts, from the runs of @ranges. */
void steady_schedule_make_bursts(struct steady_schedule *schedule,
				 const struct steady_range_map *ranges);

/* The mean size of a piece of a burst, or 0 if it has none. */
static inline __u64 steady_schedule_piece_bytes(const struct steady_schedule *schedule)
{
	if (!schedule->bursts)
		return 0;
	return steady_div(schedule->offsets[schedule->seconds] - 1, schedule->accesses) + 1;
}

/* Where the reader is at @time_ns. Within a second it goes evenly; after the end, at the mean. */
__u64 steady_schedule_offset(const struct steady_schedule *schedule, __u64 time_ns);

/* When the reader first comes to @offset. */
__u64 steady_schedule_time_ns(const struct steady_schedule *schedule, __u64 offset);

#endif
