// SPDX-License-Identifier: GPL-2.0
/*
 * Disk time beyond the reservation.
 *
 * Starts, jumps, syncs and peaks are served out of slack, ahead of best effort. In a
 * loop, any of them would give a user all of the slack for a small reservation. So the
 * time that a stream takes is measured, and comes from these in order:
 *
 *   1. its own bucket, which refills at one and a half times its reservation
 *   2. its user's, which refills by a twentieth of the disk's time
 *   3. nothing: outside its turns, it is best effort
 *
 * A stream's first start is free, unless it is closed soon after. Then it comes from a
 * second bucket of its user's, and when that is empty, new streams are refused.
 */
#include "sched/api.h"

/* A stream can save up what it earns in this time. */
#define SAVINGS_NS	(30ULL * NSEC_PER_SEC)

#define USER_DIVISOR	20
#define USER_CREDIT_NS	(2ULL * NSEC_PER_SEC)

#define BRIEF_NS	(10ULL * NSEC_PER_SEC)

/* A write stream allocates as it begins, and trims and commits as it ends. */
#define WRITER_COMMITS	2

static bool steady_overuse_is_limited(const struct steady_stream *stream)
{
	return steady_account_is_limited(stream->account) &&
	       steady_limits_user_time(&stream->disk->params);
}

static void steady_overuse_add(struct steady_overuse *overuse, u64 time_ns, u64 now)
{
	overuse->paid_ns = max(overuse->paid_ns, now) + USER_DIVISOR * time_ns;
}

static bool steady_overuse_is_exhausted(const struct steady_overuse *overuse, u64 now)
{
	return overuse->paid_ns > now + USER_DIVISOR * USER_CREDIT_NS;
}

/* What the stream earns in a cycle. */
static u64 steady_overuse_refill_ns(const struct steady_stream *stream)
{
	return (stream->cost.time_ns + (stream->disk->budget.seek_ns >> stream->cost.shift)) * 3 /
		       2 +
	       1;
}

void steady_overuse_open(struct steady_stream *stream, u64 now)
{
	stream->admitted_ns = now;
	stream->overuse.paid_ns = now;
}

void steady_overuse_charge(struct steady_stream *stream, u64 time_ns, u64 now)
{
	struct steady_overuse *overuse = &stream->overuse;

	/* The time that a disk takes to catch up is not the user's doing. */
	if (!steady_overuse_is_limited(stream) || stream->ops->is_new(stream, now) ||
	    stream->disk->health.catching_up)
		return;

	/* A whole turn is taken at once, and earned over the period that follows. */
	if (steady_overuse_is_paid(overuse, now + steady_stream_period_ns(stream)))
		overuse->paid_ns = max(overuse->paid_ns, steady_excess(now, SAVINGS_NS)) +
			       steady_scale(time_ns, stream->disk->params.cycle_ns,
					    steady_overuse_refill_ns(stream));
	else
		steady_overuse_add(&stream->account->overuse, time_ns, now);
}

void steady_overuse_close(struct steady_stream *stream, u64 now)
{
	const struct steady_disk *disk = stream->disk;
	const struct steady_turn *turn = &stream->turn;
	u64 age = now - stream->admitted_ns, used;

	if (!steady_overuse_is_limited(stream) || age > BRIEF_NS)
		return;

	used = stream->disk_time_ns + turn->requests * disk->estimate.random_ns +
	       steady_transfer_ns(&disk->estimate, turn->request_bytes) +
	       (stream->demand.writes ? WRITER_COMMITS * disk->budget.commit_ns : 0);
	steady_overuse_add(&stream->account->churn,
			   steady_excess(used, steady_scale(steady_overuse_refill_ns(stream), age,
							    disk->params.cycle_ns)),
			   now);
}

bool steady_overuse_is_spent(const struct steady_stream *stream)
{
	u64 now;

	if (!stream->admitted || !steady_overuse_is_limited(stream))
		return false;

	now = ktime_get_ns();
	return !steady_overuse_is_paid(&stream->overuse, now + steady_stream_period_ns(stream)) &&
	       steady_overuse_is_exhausted(&stream->account->overuse, now);
}

bool steady_overuse_forbids(const struct steady_stream *stream, u64 now)
{
	return steady_overuse_is_limited(stream) &&
	       steady_overuse_is_exhausted(&stream->account->churn, now);
}
