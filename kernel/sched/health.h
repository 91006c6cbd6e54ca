/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SCHED_HEALTH_H
#define STEADY_SCHED_HEALTH_H

#include <linux/workqueue.h>

#include "model/slowdown.h"
#include "core/request.h"

/**
 * struct steady_health - how a disk keeps to its profile; under its lock
 * @gauge: what has been measured
 * @slowness: what the disk's curve is now made for; written under the mutex too
 * @overdrawn: the streams do not fit under that curve; likewise
 * @catching_up: the most cycles for which streams still have best effort's time
 * @is_shedding: it has shed streams, and not caught up since; written under the mutex too
 * @misses_seen: the disk's, when it was last asked whether it is late
 * @silences: how often it has fallen silent under streams
 * @is_after_silence: it has not caught up since the last time
 * @sheds: streams that were revoked for its slowness, or for want of memory
 * @shed_ns: when the last of them was
 * @review: acts on all this; see shed.c
 */
struct steady_health {
	struct steady_gauge gauge;
	u32 slowness;
	bool overdrawn;
	unsigned int catching_up;
	bool is_shedding;
	u64 misses_seen;
	u64 silences;
	bool is_after_silence;
	u64 sheds;
	u64 shed_ns;
	struct delayed_work review;
};

struct steady_disk;

/* All need the disk's lock. */

/* The disk has a new profile. */
void steady_health_reset(struct steady_health *health);

/* @rq has taken @time_ns, and is done or else @retried. */
void steady_health_note(struct steady_disk *disk, struct request *rq, u64 time_ns, bool retried,
			u64 now);

/* For the cycle: at each tick, and as one ends. The second needs the mutex too. */
void steady_health_tick(struct steady_disk *disk, u64 now);
void steady_health_end_cycle(struct steady_disk *disk, u64 now);

/* The streams have lost time, which best effort is to make up. */
void steady_health_catch_up(struct steady_health *health);

/* Whether the streams suffer, beyond not fitting on paper. */
bool steady_health_is_late(const struct steady_disk *disk, u64 now);

/* What is to blame if a stream of the disk has just been late. */
enum steady_miss_cause steady_health_miss_cause(const struct steady_disk *disk, u64 now);

/* Whether the disk should admit nothing for now. */
bool steady_health_is_behind(const struct steady_disk *disk, u64 now);

#endif
