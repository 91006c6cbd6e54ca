// SPDX-License-Identifier: GPL-2.0
/*
 * Noticing that a disk does not keep to its profile.
 *
 * It may be slow, which the measurement tells and shed.c acts on. Or it falls silent, to
 * spin up, retry or reset. Nothing helps while that lasts, and shedding streams
 * afterwards would only add to the harm. Either way the buffers have run low, so for
 * a few cycles the disk catches up: it admits nothing, and larger turns take the
 * time of best effort.
 */
#include <linux/sizes.h>

#include "model/admission.h"
#include "sched/api.h"

#define CATCH_UP_CYCLES		8

/* A buffer's reserve is a cycle, so a pause of under 3/4 of one is no news. */
#define SILENCE_MAX_NS		(750 * NSEC_PER_MSEC)
#define SILENCE_MIN_NS		(400 * NSEC_PER_MSEC)

/* A sweep is late when it is this part of a cycle behind its pace. */
#define LATE_DIVISOR		8

/* The room that a shedding has made is not given away while the measurement may still move. */
#define AFTER_SHED_NS		(10ULL * NSEC_PER_SEC)

/*
 * With more of the streams' time reserved, a loss that the measurement would pass over does not
 * fit.
 */
#define FULL_PERCENT		80

/* A program could shape smaller requests so that any disk looks slow. */
#define EVIDENCE_BYTES		SZ_64K

void steady_health_reset(struct steady_health *health)
{
	steady_slowdown_init(&health->slowdown);
	health->slowness = STEADY_AS_PROFILED;
}

void steady_health_catch_up(struct steady_health *health)
{
	health->catching_up = CATCH_UP_CYCLES;
}

static u64 steady_silence_ns(const struct steady_disk *disk)
{
	return clamp_t(u64, disk->params.cycle_ns * 3 / 4, SILENCE_MIN_NS, SILENCE_MAX_NS);
}

static bool steady_is_evidence(const struct steady_rq *state)
{
	return state->of_stream &&
	       (state->bytes >= EVIDENCE_BYTES ||
		(state->lane == STEADY_LANE_SWEEP && !state->stream->primary->demand.direct));
}

static struct steady_reading steady_health_read(const struct steady_disk *disk,
						const struct steady_completion *done, u64 time_ns)
{
	struct steady_reading reading = { .measured_ns = time_ns };
	u64 predicted = steady_estimate_closely_ns(&disk->estimate, done);
	bool cached = steady_inflight_is_cached(disk, done);

	/* A cached write is charged no less than its rough cost, whichever zone it is in. */
	if (cached)
		predicted = max(predicted, mul_u32_u32(done->state.cost_us, NSEC_PER_USEC));

	reading.predicted_ns = div_u64(predicted * STEADY_AS_PROFILED, disk->health.slowness);

	/* The cache took it at once, so the disk keeps up, and may be faster than we think. */
	if (cached && time_ns <= predicted)
		reading.measured_ns = max(reading.predicted_ns, predicted * 7 / 8);
	return reading;
}

void steady_health_note(struct steady_disk *disk, const struct steady_completion *done, u64 time_ns,
			bool retried, u64 now)
{
	u64 predicted = mul_u32_u32(done->state.cost_us, NSEC_PER_USEC);
	struct steady_health *health = &disk->health;
	struct steady_reading reading;
	bool has_lost;

	lockdep_assert_held(&disk->lock);

	if (!steady_disk_has_streams(disk))
		return;

	/* Beside a lost request the disk never looks idle, so times mean little. */
	has_lost = steady_inflight_has_lost(&disk->inflight, now);
	if (time_ns > 2 * predicted + steady_silence_ns(disk)) {
		if (!health->catching_up || !has_lost) {
			health->silences++;
			steady_slowdown_add_silence(&health->slowdown, time_ns, now);
		}
		health->is_after_silence = true;
		steady_health_catch_up(health);
	} else if (steady_is_evidence(&done->state) && !has_lost) {
		reading = steady_health_read(disk, done, time_ns);
		if (retried)
			reading.predicted_ns = 0;
		steady_slowdown_add(&health->slowdown, reading, now);
	}
}

bool steady_health_is_late(const struct steady_disk *disk, u64 now)
{
	const struct steady_cycle *cycle = &disk->cycle;

	return cycle->misses != disk->health.misses_seen ||
	       (cycle->left_ns &&
		steady_cycle_ahead_ns(cycle, now) < -(s64)(cycle->length_ns / LATE_DIVISOR));
}

void steady_health_tick(struct steady_disk *disk, u64 now)
{
	u64 usable_ns = steady_usable_ns(&disk->params, disk->params.cycle_ns);
	struct steady_health *health = &disk->health;

	/* Cached writes never read as faster than predicted, so their mean is a little too slow. */
	health->slowdown.is_full = 100 * disk->budget.reserved_ns > FULL_PERCENT * usable_ns &&
				   !(steady_write_cache_is_on(disk) && steady_disk_has_writers(disk));
	if (health->slowdown.slowness != health->slowness ||
	    (health->overdrawn && steady_health_is_late(disk, now)))
		mod_delayed_work(steady_clock_wq, &disk->review, 0);
	else
		health->misses_seen = disk->cycle.misses;
}

void steady_health_end_cycle(struct steady_disk *disk, bool buffers_are_low, u64 now)
{
	const struct steady_cycle *cycle = &disk->cycle;
	struct steady_health *health = &disk->health;

	if (!health->catching_up) {
		health->is_after_silence = false;
		return;
	}
	/* A whole cycle was on time, and no buffer had a use for more than is reserved. */
	if (health->catching_up-- < CATCH_UP_CYCLES && !buffers_are_low && !cycle->left_ns &&
	    now < cycle->end_ns + cycle->length_ns / LATE_DIVISOR &&
	    cycle->stream_ns <= disk->budget.reserved_ns)
		health->catching_up = 0;
}

static bool steady_health_is_silent(const struct steady_inflight *inflight, u64 now)
{
	return inflight->count &&
	       now - inflight->completed_ns > 2 * inflight->cost_ns + SILENCE_MAX_NS;
}

enum steady_miss_cause steady_health_miss_cause(const struct steady_disk *disk, u64 now)
{
	const struct steady_health *health = &disk->health;

	if (health->is_after_silence || steady_health_is_silent(&disk->inflight, now) ||
	    steady_inflight_has_lost(&disk->inflight, now))
		return STEADY_MISS_SILENT;
	return health->slowness > STEADY_AS_PROFILED ? STEADY_MISS_SLOW : STEADY_MISS_OVERLOAD;
}

bool steady_health_is_behind(const struct steady_disk *disk, u64 now)
{
	const struct steady_health *health = &disk->health;
	bool has_shed = health->sheds && health->slowness > STEADY_AS_PROFILED &&
			now < health->shed_ns + AFTER_SHED_NS;

	lockdep_assert_held(&disk->lock);

	if (steady_health_is_silent(&disk->inflight, now))
		return true;
	return steady_disk_has_streams(disk) &&
	       (health->catching_up || health->overdrawn || has_shed);
}

u32 steady_health_least_share(const struct steady_disk *disk)
{
	return DIV_ROUND_UP(disk->admission.params.share_percent, 2);
}

void steady_health_cut_share(struct steady_disk *disk)
{
	struct steady_health *health = &disk->health;

	health->overdrawn =
		health->slowness > STEADY_AS_PROFILED &&
		!steady_model_leave_share(&disk->admission, disk->admission.params.share_percent);
	if (health->overdrawn)
		disk->params.share_percent = steady_health_least_share(disk);
}
