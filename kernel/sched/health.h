/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SCHED_HEALTH_H
#define STEADY_SCHED_HEALTH_H

#include "core/disk.h"

/* All need the disk's lock. */

/* The disk has a new profile. */
void steady_health_reset(struct steady_health *health);

/* @done has taken @time_ns, and is done or else @retried. */
void steady_health_note(struct steady_disk *disk, const struct steady_completion *done, u64 time_ns,
			bool retried, u64 now);

/* For the cycle: at each tick, and as one ends. */
void steady_health_tick(struct steady_disk *disk, u64 now);
void steady_health_end_cycle(struct steady_disk *disk, bool buffers_are_low, u64 now);

/* The streams have lost time, which best effort is to make up. */
void steady_health_catch_up(struct steady_health *health);

/* Whether the streams suffer, beyond not fitting on paper. */
bool steady_health_is_late(const struct steady_disk *disk, u64 now);

/* What is to blame if a stream of the disk has just been late. */
enum steady_miss_cause steady_health_miss_cause(const struct steady_disk *disk, u64 now);

/* Whether the disk should admit nothing for now. */
bool steady_health_is_behind(const struct steady_disk *disk, u64 now);

/* These need the mutex too. */

/* The share that best effort keeps on a disk that is too slow for its streams. */
u32 steady_health_least_share(const struct steady_disk *disk);

/*
 * The disk's parameters have been copied from its admission state. Cuts the share if the streams
 * need it.
 */
void steady_health_cut_share(struct steady_disk *disk);

#endif
