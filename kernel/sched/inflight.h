/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SCHED_INFLIGHT_H
#define STEADY_SCHED_INFLIGHT_H

#include "core/disk.h"

void steady_estimate_guess(struct steady_estimate *estimate, bool rotational);
void steady_estimate_init(struct steady_estimate *estimate, const struct steady_curve *curve);

static inline u64 steady_transfer_ns(const struct steady_estimate *estimate, u64 bytes)
{
	return mul_u64_u64_shr(bytes, estimate->mib_ns, 20);
}

/* The predicted time of @rq, with the head at sector @from. */
u64 steady_estimate_ns(const struct steady_estimate *estimate, const struct request *rq,
		       sector_t from);

/* The same for a request that has come back, with all that the curve knows of its place. */
u64 steady_estimate_closely_ns(const struct steady_estimate *estimate,
			       const struct steady_completion *done);

/* Whether the order of requests matters much to this disk. */
static inline bool steady_estimate_seeks(const struct steady_estimate *estimate)
{
	return estimate->random_ns > NSEC_PER_MSEC;
}

/* Whether the disk's queue is being kept short, which leaves the ordering to steady. */
bool steady_inflight_is_short(const struct steady_disk *disk, u64 now);

/* Whether the disk has kept a request for so long that it may never return it. */
bool steady_inflight_has_lost(const struct steady_inflight *inflight, u64 now);

/* The present, or the time at which the disk's cache will be clean if that is later. */
static inline u64 steady_inflight_now(const struct steady_inflight *inflight, u64 now)
{
	return max(now, inflight->charged_ns);
}

/* Whether a request of @lane may be dispatched. If not, the queue will be run again. */
bool steady_inflight_has_room(struct steady_disk *disk, enum steady_lane lane, u64 now);

/* Returns the request's predicted time. */
u64 steady_inflight_add(struct steady_disk *disk, struct request *rq, u64 now);

/* Whether @done goes to the disk's cache, and is charged at least its predicted time. */
bool steady_inflight_is_cached(const struct steady_disk *disk,
			       const struct steady_completion *done);

/* Returns the disk time that the request is charged with. */
u64 steady_inflight_remove(struct steady_disk *disk, const struct steady_completion *done, u64 now);

#endif
