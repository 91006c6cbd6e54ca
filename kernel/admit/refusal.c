// SPDX-License-Identifier: GPL-2.0
/*
 * Refusals: their errors, those that need no arithmetic, and telling of them.
 */
#include "admit/api.h"
#include "core/event.h"
#include "core/trace.h"
#include "sched/api.h"

int steady_refuse(struct steady_verdict *verdict, enum steady_refusal refusal)
{
	static const int errors[] = {
		[STEADY_REFUSAL_NONE]		= 0,
		[STEADY_REFUSAL_DISK_TIME]	= -EBUSY,
		[STEADY_REFUSAL_MEMORY]		= -EBUSY,
		[STEADY_REFUSAL_STREAMS]	= -EBUSY,
		[STEADY_REFUSAL_NO_CURVE]	= -ENODATA,
		[STEADY_REFUSAL_NOT_SELECTED]	= -ENODEV,
		[STEADY_REFUSAL_FILE_SYSTEM]	= -EOPNOTSUPP,
		[STEADY_REFUSAL_OPEN_MODE]	= -EOPNOTSUPP,
		[STEADY_REFUSAL_FRAGMENTS]	= -EFBIG,
		[STEADY_REFUSAL_SHORT_QUEUE]	= -ENOBUFS,
		[STEADY_REFUSAL_BYPASSED]	= -EIO,
		[STEADY_REFUSAL_LOSS_BOUND]	= -ETIME,
		[STEADY_REFUSAL_NO_STACK]	= -ENXIO,
		[STEADY_REFUSAL_STACK_WRITES]	= -EOPNOTSUPP,
		[STEADY_REFUSAL_ZONED]		= -EOPNOTSUPP,
		[STEADY_REFUSAL_BEHIND]		= -EBUSY,
		[STEADY_REFUSAL_USER_TIME]	= -EBUSY,
		[STEADY_REFUSAL_USER_MEMORY]	= -EBUSY,
		[STEADY_REFUSAL_USER_STREAMS]	= -EBUSY,
		[STEADY_REFUSAL_CHURN]		= -EBUSY,
		[STEADY_REFUSAL_CGROUP_MEMORY]	= -EBUSY,
	};

	verdict->refusal = refusal;
	return errors[refusal];
}

enum steady_refusal steady_revoked_refusal(const struct steady_stream *stream)
{
	static const enum steady_refusal refusals[] = {
		/* A watcher has ended it. */
		[STEADY_REVOKED_NONE]		= STEADY_REFUSAL_BEHIND,
		[STEADY_REVOKED_DETACHED]	= STEADY_REFUSAL_NOT_SELECTED,
		[STEADY_REVOKED_BYPASSED]	= STEADY_REFUSAL_BYPASSED,
		[STEADY_REVOKED_RESTACKED]	= STEADY_REFUSAL_NO_STACK,
		[STEADY_REVOKED_SHED]		= STEADY_REFUSAL_BEHIND,
	};

	return refusals[stream->revoked];
}

enum steady_refusal steady_disk_refusal(struct steady_disk *disk)
{
	bool behind;

	lockdep_assert_held(&disk->mutex);

	if (disk->state == STEADY_DISK_DETACHED)
		return STEADY_REFUSAL_NOT_SELECTED;
	if (disk->state == STEADY_DISK_BYPASSED)
		return STEADY_REFUSAL_BYPASSED;
	if (blk_queue_is_zoned(disk->queue))
		return STEADY_REFUSAL_ZONED;
	if (!disk->params.curve)
		return STEADY_REFUSAL_NO_CURVE;
	if (READ_ONCE(disk->queue->nr_requests) < STEADY_NR_REQUESTS_MIN)
		return STEADY_REFUSAL_SHORT_QUEUE;

	spin_lock_bh(&disk->lock);
	behind = !disk->params.unchecked && steady_health_is_behind(disk, ktime_get_ns());
	spin_unlock_bh(&disk->lock);
	return behind ? STEADY_REFUSAL_BEHIND : STEADY_REFUSAL_NONE;
}

int steady_check_disk(dev_t devt, struct steady_verdict *verdict)
{
	struct steady_disk *disk = steady_disk_find(devt);
	int err;

	if (!disk)
		return steady_refuse(verdict, STEADY_REFUSAL_NOT_SELECTED);

	steady_admission_lock();
	steady_admission_lock_disk(disk);
	err = steady_refuse(verdict, steady_disk_refusal(disk));
	steady_admission_unlock();
	steady_disk_put(disk);
	return err;
}

void steady_count_refusal(dev_t devt, const struct steady_owner *owner, u64 id, u64 rate,
			  const struct steady_verdict *verdict)
{
	struct steady_disk *disk = steady_disk_find(devt);
	struct steady_event news = {
		.kind = STEADY_EVENT_REFUSAL,
		.reason = verdict->refusal,
		.id = id,
		.rate = rate,
		.rate_fit = verdict->rate_fit,
	};

	/* The mutex also keeps a move from changing @owner. */
	steady_admission_lock();
	steady_event_post(&news, owner, devt);
	if (disk) {
		spin_lock_bh(&disk->lock);
		disk->refusals++;
		spin_unlock_bh(&disk->lock);
		trace_steady_admission(devt, id, rate, verdict);
	}
	steady_admission_unlock();
	if (disk)
		steady_disk_put(disk);
}
