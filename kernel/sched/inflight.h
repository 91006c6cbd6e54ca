/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SCHED_INFLIGHT_H
#define STEADY_SCHED_INFLIGHT_H

#include "model/curve.h"
#include "core/request.h"

#define STEADY_ESTIMATE_ZONES	32

/**
 * struct steady_estimate - the curve, cut down for use on every request
 * @access_ns: time to reach a place, by the highest bit of its distance in sectors
 * @mib_ns: time to transfer a MiB
 * @random_ns: time to reach a random place
 * @zone_bits: a zone has 2 to this power of sectors
 * @zone_mib_ns: @mib_ns, in each zone
 */
struct steady_estimate {
	u32 access_ns[64];
	u64 mib_ns;
	u64 random_ns;
	unsigned int zone_bits;
	u32 zone_mib_ns[STEADY_ESTIMATE_ZONES];
};

/**
 * struct steady_flight - the requests that the disk has
 * @count: how many
 * @lanes: how many of each lane
 * @cost_ns: their predicted time
 * @sequential_bytes: the size of the sequential ones
 * @scattered: how many of best effort are not sequential
 * @generation: the bit that new requests get
 * @elders: requests with the other bit
 * @elders_since_ns: when the last of those was dispatched
 * @head: where the last request that was dispatched ends
 * @charged_ns: the disk's time has been charged to requests up to here; ahead of the
 *	clock while its cache has writes to put on the medium
 * @completed_ns: when it last completed one, or began after being idle
 * @mixed_until_ns: sequential and scattered IO count as competing until then
 */
struct steady_flight {
	unsigned int count;
	unsigned int lanes[STEADY_LANES];
	u64 cost_ns;
	u64 sequential_bytes;
	unsigned int scattered;
	bool generation;
	unsigned int elders;
	u64 elders_since_ns;
	sector_t head;
	u64 charged_ns;
	u64 completed_ns;
	u64 mixed_until_ns;
};

struct steady_disk;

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
u64 steady_estimate_closely_ns(const struct steady_estimate *estimate, struct request *rq);

/* Whether the order of requests matters much to this disk. */
static inline bool steady_estimate_seeks(const struct steady_estimate *estimate)
{
	return estimate->random_ns > NSEC_PER_MSEC;
}

/* Whether the disk's queue is being kept short, which leaves the ordering to steady. */
bool steady_flight_is_short(const struct steady_disk *disk, u64 now);

/* Whether the disk has kept a request for so long that it may never return it. */
bool steady_flight_has_lost(const struct steady_flight *flight, u64 now);

/* The present, or the time at which the disk's cache will be clean if that is later. */
static inline u64 steady_flight_now(const struct steady_flight *flight, u64 now)
{
	return max(now, flight->charged_ns);
}

/* Whether a request of @lane may be dispatched. If not, the queue will be run again. */
bool steady_flight_has_room(struct steady_disk *disk, enum steady_lane lane, u64 now);

/* Returns the request's predicted time. */
u64 steady_flight_add(struct steady_disk *disk, struct request *rq, u64 now);

/* Whether @rq goes to the disk's cache, and is charged at least its predicted time. */
bool steady_flight_is_cached(const struct steady_disk *disk, const struct request *rq);

/* Returns the disk time that the request is charged with. */
u64 steady_flight_remove(struct steady_disk *disk, struct request *rq, u64 now);

#endif
