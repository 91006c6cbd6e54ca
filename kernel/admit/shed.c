// SPDX-License-Identifier: GPL-2.0
/*
 * Giving up what a slow disk cannot carry.
 *
 * The disk's curve is its profile, slowed down by what the measurement says. Admission, turns
 * and the drive's queue all follow from that curve, and so need no rules of their own.
 * If the streams no longer fit under it, these go in order:
 *
 *   1. newcomers
 *   2. half of the best-effort share, and all of it while the disk catches up
 *   3. streams: the lowest priority first, and of those the youngest
 *
 * Streams go only once the sweep is really late, since many use less than they reserve.
 * By then the others' buffers are low, so a few more go than would merely fit.
 */
#include "admit/api.h"
#include "core/trace.h"
#include "model/admission.h"
#include "sched/api.h"

/* Long periods make cycles uneven, and their buffers take longer to fill again. */
#define COMBINED_ROOM_DIVISOR	20

/* What shedding leaves free of a cycle. Those that stay need it to make their reserves good. */
static u32 steady_shed_room_percent(const struct steady_admission *admission)
{
	u32 percent = admission->params.share_percent;

	if (steady_longest_shift(admission->load.periods))
		percent += (100 - percent) / COMBINED_ROOM_DIVISOR;
	return percent;
}

/* The measurement may take a few steps to the truth, and after each that room must be there. */
static bool steady_shed_is_due(const struct steady_disk *disk)
{
	const struct steady_health *health = &disk->health;

	return health->slowness > STEADY_AS_PROFILED &&
	       (health->is_shedding ||
		!steady_model_leave_share(&disk->admission, steady_health_least_share(disk)));
}

static void steady_shed_streams(struct steady_disk *disk)
{
	struct steady_admission *admission = &disk->admission;
	u64 count = 0;

	for (; !steady_model_leave_share(admission, steady_shed_room_percent(admission)); count++)
		steady_revoke(list_last_entry(&disk->streams, struct steady_stream, node),
			      STEADY_REVOKED_SHED);
	if (!count)
		return;

	spin_lock_bh(&disk->lock);
	disk->health.sheds += count;
	disk->health.shed_ns = ktime_get_ns();
	disk->health.is_shedding = true;
	steady_health_catch_up(&disk->health);
	spin_unlock_bh(&disk->lock);
	pr_warn_ratelimited(
		"steady: %s: IO takes %u%% of its profiled time; shed %llu streams, kept %u\n",
		disk->queue->disk->disk_name, disk->health.slowness, count,
		disk->admission.load.streams);
}

static void steady_shed_set_slowness(struct steady_disk *disk, u32 slowness)
{
	struct steady_env env = steady_env_of_disk(disk);
	struct steady_estimate estimate;
	u64 now;

	trace_steady_slowness(disk->devt, slowness);
	steady_curve_slow_down(&disk->curve, &disk->profile, slowness);
	steady_estimate_init(&estimate, &disk->curve);
	steady_model_reprice(&disk->admission, &env);

	spin_lock_bh(&disk->lock);
	disk->health.slowness = slowness;
	disk->estimate = estimate;
	spin_unlock_bh(&disk->lock);

	now = steady_sync_and_lock(disk);
	steady_plan_reprice(&disk->cycle, now);
	spin_unlock_bh(&disk->lock);
}

static void steady_shed_review(struct steady_disk *disk)
{
	struct steady_health *health = &disk->health;
	u32 slowness;
	bool late;
	u64 now;

	now = steady_sched_lock(disk);
	slowness = steady_slowdown_read(&health->slowdown, now);
	late = steady_health_is_late(disk, now);
	health->misses_seen = disk->cycle.misses;
	health->is_shedding = health->is_shedding && health->catching_up;
	spin_unlock_bh(&disk->lock);

	if (slowness != health->slowness)
		steady_shed_set_slowness(disk, slowness);
	if (late && steady_shed_is_due(disk))
		steady_shed_streams(disk);

	/* There is no tick without streams. */
	if (slowness != STEADY_AS_PROFILED)
		queue_delayed_work(steady_clock_wq, &disk->review, HZ);
}

void steady_shed_work(struct work_struct *work)
{
	struct steady_disk *disk = container_of(work, struct steady_disk, review.work);

	steady_admission_lock();
	steady_admission_lock_disk(disk);
	if (disk->state == STEADY_DISK_RUNNING)
		steady_shed_review(disk);
	steady_admission_unlock();
}
