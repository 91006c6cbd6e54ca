// SPDX-License-Identifier: GPL-2.0
/*
 * What is in flight, and how much may be.
 *
 * A request that the drive has cannot be called back, and the drive may put it
 * off for a second in favour of nearer ones. So with streams, the drive gets
 * only about SHORT_QUEUE_NS of predicted work. That is two random reads on a
 * hard disk and hundreds on a solid-state one.
 *
 * With no streams, a deep queue lets the drive pick by rotational position,
 * which more than doubles random reads. Sequential IO gains nothing by depth,
 * so it is still limited. When the two kinds compete, the drive would let the
 * sequential one starve the other, and the queue is kept short again. Both
 * limits also bound the wait of a disk's first stream. The queue is short, too,
 * for as long as a favoured read or a higher class of priority is expected back.
 *
 * A write that goes to the disk's cache completes at once, and takes its time
 * later, from whoever is next. So with streams it is charged its predicted time
 * all the same, and counts as queued until that has passed. This keeps the cache
 * nearly clean, which is also what keeps flushes short.
 */
#include <linux/sizes.h>

#include "sched/api.h"

#define SHORT_QUEUE_NS		(20 * NSEC_PER_MSEC)
#define MIXED_QUEUE_NS		(40 * NSEC_PER_MSEC)
#define SEQUENTIAL_QUEUE_NS	(25 * NSEC_PER_MSEC)
#define MIXED_MEMORY_NS		NSEC_PER_SEC
#define FAVOUR_MEMORY_NS	NSEC_PER_SEC

/* The drive gets nothing new while it has put a request off for this long. */
#define NEGLECT_NS		(40 * NSEC_PER_MSEC)

/*
 * Among scattered requests, a drive mostly gets to a light one as soon as if its queue were
 * drained, which costs throughput. So that is done only for one that has waited this long.
 */
#define LIGHT_NEGLECT_NS	(200 * NSEC_PER_MSEC)
#define FEW_SCATTERED		2

/* A drive that may have lost a request gets this many others at a time, until the timeout. */
#define BESIDE_LOST		2

/* Until there is a curve, only the order of best effort depends on these. */
void steady_estimate_guess(struct steady_estimate *estimate, bool rotational)
{
	estimate->random_ns = rotational ? 10 * NSEC_PER_MSEC : 100 * NSEC_PER_USEC;
	estimate->mib_ns = rotational ? 6 * NSEC_PER_MSEC : NSEC_PER_MSEC;
	memset32(estimate->access_ns, estimate->random_ns, ARRAY_SIZE(estimate->access_ns));
}

void steady_estimate_init(struct steady_estimate *estimate, const struct steady_curve *curve)
{
	u64 middle = curve->capacity / 2;
	u64 size = curve->sizes[curve->nr_sizes - 1];
	u64 time = steady_curve_io_ns(curve, STEADY_CASE_MEAN, size, middle, middle);

	estimate->mib_ns = steady_scale(time, SZ_1M, size);
	estimate->random_ns = steady_curve_access_ns(curve, STEADY_CASE_MEAN,
						     div_u64(curve->capacity, 3));

	for (unsigned int bit = 0; bit < ARRAY_SIZE(estimate->access_ns); bit++) {
		/* Half way between this power of two and the next, in bytes. */
		u64 distance = 3ULL << min(bit + SECTOR_SHIFT - 1, 62U);

		time = steady_curve_access_ns(curve, STEADY_CASE_MEAN, distance);
		estimate->access_ns[bit] = min_t(u64, time, U32_MAX);
	}

	estimate->zone_bits = fls64((curve->capacity >> SECTOR_SHIFT) / STEADY_ESTIMATE_ZONES);
	for (u64 zone = 0; zone < STEADY_ESTIMATE_ZONES; zone++) {
		middle = (2 * zone + 1) << (estimate->zone_bits + SECTOR_SHIFT - 1);
		time = steady_curve_io_ns(curve, STEADY_CASE_MEAN, size, middle, middle);
		estimate->zone_mib_ns[zone] = min_t(u64, steady_scale(time, SZ_1M, size), U32_MAX);
	}
}

u64 steady_estimate_ns(const struct steady_estimate *estimate, const struct request *rq,
		       sector_t from)
{
	if (req_op(rq) != REQ_OP_READ && req_op(rq) != REQ_OP_WRITE)
		return estimate->random_ns;

	return steady_estimate_access_ns(estimate, from, blk_rq_pos(rq)) +
	       steady_transfer_ns(estimate, blk_rq_bytes(rq));
}

u64 steady_estimate_closely_ns(const struct steady_estimate *estimate,
			       const struct steady_completion *done)
{
	u64 zone = min_t(u64, done->sector >> estimate->zone_bits, STEADY_ESTIMATE_ZONES - 1);
	const struct steady_rq *state = &done->state;
	u64 time = steady_excess(mul_u32_u32(state->cost_us, NSEC_PER_USEC),
				 steady_transfer_ns(estimate, state->bytes));

	/* A drive reads ahead by itself, but a write has to wait for the platter to come round. */
	if (state->resumes)
		time += 2ULL * estimate->access_ns[0];
	return time + (mul_u32_u32(state->bytes, estimate->zone_mib_ns[zone]) >> 20);
}

bool steady_inflight_has_lost(const struct steady_inflight *inflight, u64 now)
{
	return inflight->count &&
	       now - (inflight->elders ? inflight->elders_since_ns : inflight->completed_ns) >
		       STEADY_LOST_NS;
}

void steady_inflight_note_favour(struct steady_inflight *inflight, u64 now)
{
	inflight->favoured_until_ns = now + FAVOUR_MEMORY_NS;
}

static bool steady_inflight_is_short_for(const struct steady_disk *disk, enum steady_lane lane,
					 u64 now)
{
	const struct steady_inflight *inflight = &disk->inflight;

	return steady_disk_has_streams(disk) || now < inflight->mixed_until_ns ||
	       disk->parties.expect_betters ||
	       (lane != STEADY_LANE_LIGHT && now < inflight->favoured_until_ns);
}

bool steady_inflight_is_short(const struct steady_disk *disk, u64 now)
{
	return steady_inflight_is_short_for(disk, STEADY_LANE_HEAVY, now);
}

static bool steady_inflight_is_full(const struct steady_disk *disk, enum steady_lane lane, u64 now)
{
	const struct steady_inflight *inflight = &disk->inflight;

	if (!steady_inflight_is_short_for(disk, lane, now))
		return steady_transfer_ns(&disk->estimate, inflight->sequential_bytes) >=
		       SEQUENTIAL_QUEUE_NS;

	if (inflight->elders && now - inflight->elders_since_ns > NEGLECT_NS)
		return true;
	return inflight->cost_ns + steady_excess(inflight->charged_ns, now) >=
	       (steady_disk_has_streams(disk) ? SHORT_QUEUE_NS : MIXED_QUEUE_NS);
}

/* Draining a deep queue is worth it for one light request, and not for a crowd of new tasks. */
static bool steady_inflight_guards_light(const struct steady_disk *disk, u64 now)
{
	const struct steady_inflight *inflight = &disk->inflight;
	unsigned int light = inflight->lanes[STEADY_LANE_LIGHT];

	if (steady_inflight_is_short(disk, now))
		return light;
	return light == 1 && (inflight->sequential_bytes || inflight->scattered <= FEW_SCATTERED ||
			      now - inflight->light_since_ns > LIGHT_NEGLECT_NS);
}

static bool steady_inflight_admits(const struct steady_disk *disk, enum steady_lane lane, u64 now)
{
	const unsigned int *lanes = disk->inflight.lanes;
	unsigned int others;

	if (lane == STEADY_LANE_STARTUP)
		return lanes[lane] < 2 || !steady_inflight_is_full(disk, lane, now);

	if (steady_estimate_seeks(&disk->estimate)) {
		/* Give the drive nothing that it could prefer to an urgent request. */
		if (lanes[STEADY_LANE_STARTUP])
			return false;
		if (lane == STEADY_LANE_JOURNAL || lane == STEADY_LANE_LIGHT)
			return (!lanes[lane] && disk->inflight.charged_ns <= now) ||
			       !steady_inflight_is_full(disk, lane, now);
		if (lanes[STEADY_LANE_JOURNAL] || steady_inflight_guards_light(disk, now))
			return false;

		/* Change sides only behind one request, which is then under way. */
		others = steady_lane_is_best_effort(lane) ?
				 lanes[STEADY_LANE_SWEEP] + lanes[STEADY_LANE_SLACK] :
				 lanes[STEADY_LANE_HEAVY];
		if (others > 1)
			return false;
	}
	return !steady_inflight_is_full(disk, lane, now);
}

bool steady_inflight_has_room(struct steady_disk *disk, enum steady_lane lane, u64 now)
{
	const struct steady_inflight *inflight = &disk->inflight;

	if (steady_inflight_admits(disk, lane, now))
		return true;
	if (steady_inflight_has_lost(inflight, now))
		return !inflight->elders || inflight->count - inflight->elders < BESIDE_LOST;

	/* No completion tells when the cache is out of the way, or that a request is lost. */
	if (!inflight->count)
		steady_disk_run_at(disk, max(now, inflight->charged_ns - SHORT_QUEUE_NS / 2));
	else
		steady_disk_run_at(disk, now + STEADY_LOST_NS);
	return false;
}

static bool steady_rq_is_scattered(const struct steady_rq *state)
{
	return steady_lane_is_best_effort(state->lane) && !state->sequential;
}

/* The two kinds compete once the disk has both. In a short queue they then come by turns. */
static void steady_inflight_note_mix(struct steady_inflight *inflight, u64 now)
{
	u64 both;

	if (inflight->sequential_bytes >= SZ_128K)
		inflight->sequential_ns = now;
	if (inflight->scattered > 1)
		inflight->scattered_ns = now;

	both = min(inflight->sequential_ns, inflight->scattered_ns);
	if (both == now || now < inflight->mixed_until_ns)
		inflight->mixed_until_ns = both + MIXED_MEMORY_NS;
}

u64 steady_inflight_add(struct steady_disk *disk, struct request *rq, u64 now)
{
	struct steady_inflight *inflight = &disk->inflight;
	struct steady_rq *state = steady_rq(rq);
	u64 cost = steady_estimate_ns(&disk->estimate, rq, inflight->head);

	lockdep_assert_held(&disk->lock);

	if (!inflight->count) {
		inflight->charged_ns = steady_inflight_now(inflight, now);
		inflight->completed_ns = now;
	}

	/* Two generations tell the age of the oldest request without a list. */
	if (!inflight->elders) {
		inflight->elders_since_ns =
			steady_inflight_has_lost(inflight, now) ? inflight->completed_ns : now;
		inflight->generation = !inflight->generation;
		inflight->elders = inflight->count;
	}

	state->in_flight = true;
	state->resumes = !inflight->count && blk_rq_pos(rq) == inflight->head &&
			 !steady_rq_is_read(rq);
	state->generation = inflight->generation;
	state->bytes = blk_rq_bytes(rq);
	state->cost_us = min_t(u64, div_u64(cost, NSEC_PER_USEC), BIT(STEADY_RQ_COST_BITS) - 1);

	inflight->count++;
	inflight->lanes[state->lane]++;
	inflight->cost_ns += mul_u32_u32(state->cost_us, NSEC_PER_USEC);
	inflight->sequential_bytes += state->sequential ? state->bytes : 0;
	inflight->scattered += steady_rq_is_scattered(state);
	inflight->head = steady_rq_end(rq);

	if (steady_lane_is_best_effort(state->lane))
		steady_party_enter(&disk->parties, state);
	if (state->lane == STEADY_LANE_LIGHT && inflight->lanes[STEADY_LANE_LIGHT] == 1)
		inflight->light_since_ns = now;
	if (disk->params.curve && steady_estimate_seeks(&disk->estimate))
		steady_inflight_note_mix(inflight, now);
	return cost;
}

bool steady_inflight_is_cached(const struct steady_disk *disk, const struct steady_completion *done)
{
	return done->op == REQ_OP_WRITE && steady_disk_has_streams(disk) &&
	       steady_write_cache_is_on(disk);
}

u64 steady_inflight_remove(struct steady_disk *disk, const struct steady_completion *done, u64 now)
{
	struct steady_inflight *inflight = &disk->inflight;
	const struct steady_rq *state = &done->state;
	u64 predicted = mul_u32_u32(state->cost_us, NSEC_PER_USEC);
	/* Another CPU may have read its clock in between. */
	u64 end = clamp(done->time_ns, inflight->completed_ns, now);
	u64 least, time;

	lockdep_assert_held(&disk->lock);

	inflight->count--;
	inflight->lanes[state->lane]--;
	inflight->cost_ns -= predicted;
	inflight->sequential_bytes -= state->sequential ? state->bytes : 0;
	inflight->scattered -= steady_rq_is_scattered(state);
	inflight->elders -= state->generation != inflight->generation;

	/* A disk works on one request at a time: the one that it completes next. */
	steady_write_cache_note(disk, done, end - inflight->completed_ns);
	if (steady_inflight_is_cached(disk, done))
		least = predicted;
	else
		least = min(predicted, end - inflight->completed_ns);

	time = max(steady_excess(end, inflight->charged_ns), least);
	inflight->charged_ns += time;
	inflight->completed_ns = end;

	if (state->lane == STEADY_LANE_LIGHT)
		inflight->light_done_ns = end;
	if (steady_lane_is_best_effort(state->lane))
		steady_party_finish(&disk->parties, state, time, now);
	return time;
}
