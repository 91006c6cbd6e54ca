// SPDX-License-Identifier: GPL-2.0
/*
 * Disk time beyond the reservation.
 *
 * Starts, jumps, syncs and peaks are served out of slack, ahead of best effort. In a
 * loop, any of them would give a user all of the slack for a small reservation. So the
 * time that a stream takes is measured, and comes from these in order:
 *
 *   1. its own tab, which is paid off at one and a half times its reservation
 *   2. its user's, which is paid off by a twentieth of the disk's time
 *   3. nothing: outside its turns, it is best effort
 *
 * A stream's first start is free, unless it is closed soon after. Then it goes on a
 * second tab of its user's, and when that is full, new streams are refused.
 */
#include "core/account.h"
#include "core/disk.h"
#include "core/stream.h"
#include "core/stream_parts.h"
#include "sched/inflight.h"
#include "sched/overuse.h"

/* A stream can save up what it earns in this time. */
#define SAVINGS_NS	(30ULL * NSEC_PER_SEC)

#define USER_DIVISOR	20
#define USER_CREDIT_NS	(2ULL * NSEC_PER_SEC)

#define BRIEF_NS	(10ULL * NSEC_PER_SEC)

/* A write stream allocates as it begins, and trims and commits as it ends. */
#define WRITER_COMMITS	2

static bool steady_tab_is_kept(const struct steady_stream *stream)
{
	return steady_account_is_limited(stream->account) &&
	       steady_limits_user_time(&stream->disk->terms);
}

static void steady_tab_add(struct steady_tab *tab, u64 time_ns, u64 now)
{
	tab->paid_ns = max(tab->paid_ns, now) + USER_DIVISOR * time_ns;
}

static bool steady_tab_is_full(const struct steady_tab *tab, u64 now)
{
	return tab->paid_ns > now + USER_DIVISOR * USER_CREDIT_NS;
}

/* What the stream earns in a cycle. */
static u64 steady_tab_wage_ns(const struct steady_stream *stream)
{
	return (stream->cost.time_ns + (stream->disk->budget.seek_ns >> stream->cost.shift)) * 3 / 2 + 1;
}

void steady_tab_open(struct steady_stream *stream, u64 now)
{
	stream->admitted_ns = now;
	stream->tab.paid_ns = now;
}

void steady_tab_charge(struct steady_stream *stream, u64 time_ns, u64 now)
{
	struct steady_tab *tab = &stream->tab;

	/* The time that a disk takes to catch up is not the user's doing. */
	if (!steady_tab_is_kept(stream) || stream->ops->is_new(stream, now) ||
	    stream->disk->health.catching_up)
		return;

	/* A whole turn is taken at once, and earned over the period that follows. */
	if (steady_tab_is_paid(tab, now + steady_stream_period_ns(stream)))
		tab->paid_ns = max(tab->paid_ns, steady_excess(now, SAVINGS_NS)) +
			       steady_scale(time_ns, stream->disk->terms.cycle_ns,
					    steady_tab_wage_ns(stream));
	else
		steady_tab_add(&stream->account->overuse, time_ns, now);
}

void steady_tab_close(struct steady_stream *stream, u64 now)
{
	const struct steady_disk *disk = stream->disk;
	const struct steady_turn *turn = &stream->turn;
	u64 age = now - stream->admitted_ns, used;

	if (!steady_tab_is_kept(stream) || age > BRIEF_NS)
		return;

	used = stream->disk_time_ns + turn->requests * disk->estimate.random_ns +
	       steady_transfer_ns(&disk->estimate, turn->request_bytes) +
	       (stream->demand.writes ? WRITER_COMMITS * disk->budget.commit_ns : 0);
	steady_tab_add(&stream->account->churn,
		       steady_excess(used, steady_scale(steady_tab_wage_ns(stream), age,
							disk->terms.cycle_ns)), now);
}

bool steady_tab_is_spent(const struct steady_stream *stream)
{
	u64 now;

	if (!stream->admitted || !steady_tab_is_kept(stream))
		return false;

	now = ktime_get_ns();
	return !steady_tab_is_paid(&stream->tab, now + steady_stream_period_ns(stream)) &&
	       steady_tab_is_full(&stream->account->overuse, now);
}

bool steady_tab_bars(const struct steady_stream *stream, u64 now)
{
	return steady_tab_is_kept(stream) && steady_tab_is_full(&stream->account->churn, now);
}
