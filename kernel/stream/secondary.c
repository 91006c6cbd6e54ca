// SPDX-License-Identifier: GPL-2.0
/*
 * A stream on several disks.
 *
 * It has a leg on each, and to that disk the leg is a stream like any other. But md
 * chooses which mirror a read goes to, and a stripe spreads each IO over all disks. So
 * only the first leg, the lead, has a buffer and makes requests, in its own turns.
 *
 * The others follow. Like an O_DIRECT stream, a follower has disk time in every cycle
 * for IO that comes when it comes, and is served in slack or at the latest in its
 * turn. The lead's buffer is longer by that wait, which is its lag.
 *
 * No two disks' locks are ever held together. Legs read a few of each other's numbers
 * without one, and wake each other's feeders.
 */
#include "core/disk.h"
#include "core/stream.h"

struct steady_stream *steady_leg_on(struct steady_stream *lead, const struct steady_disk *disk)
{
	struct steady_stream *leg;

	steady_for_each_leg(leg, lead) {
		if (leg->disk == disk)
			break;
	}
	return leg;
}

bool steady_legs_cover(const struct steady_stream *lead, const struct steady_target *target)
{
	const struct steady_stream *leg;
	u32 covered = 0;

	steady_for_each_leg(leg, lead)
		covered += !!steady_target_site(target, leg->disk->devt);
	return covered == target->nr_sites;
}

u64 steady_legs_pending(const struct steady_stream *lead)
{
	const struct steady_stream *leg;
	u64 bytes = 0;

	steady_for_each_leg(leg, lead->next_leg)
		bytes += READ_ONCE(leg->turn.request_bytes);
	return bytes;
}

void steady_legs_expect(struct steady_stream *lead, u64 bytes, bool syncs)
{
	struct steady_stream *leg;

	steady_for_each_leg(leg, lead->next_leg) {
		spin_lock_irq(&leg->disk->lock);
		steady_meter_expect(leg, bytes);
		if (syncs && leg->admitted)
			steady_turn_unpark(leg, ktime_get_ns());
		spin_unlock_irq(&leg->disk->lock);
	}
}

void steady_leg_catch_up(struct steady_stream *follower)
{
	const struct steady_stream *lead = follower->lead;

	follower->position = READ_ONCE(lead->position);
	follower->window.fed = READ_ONCE(lead->window.fed);
	follower->window.first_end = READ_ONCE(lead->window.first_end);
}

void steady_leg_claim(struct steady_stream *follower, u64 now)
{
	struct steady_chunk window = { .lane = STEADY_LANE_EXTRA };

	steady_leg_catch_up(follower);
	window.start = follower->position;
	window.end = follower->window.fed;
	steady_reader_claim(follower, &window, now);
}

void steady_leg_alert(struct steady_stream *follower, u64 now)
{
	/* Its feeder looks where the reader is. */
	steady_feeder_wake(follower->lead);
	if (now > follower->reader.watch_until_ns)
		steady_reader_unwatch(&follower->reader);
}

void steady_leg_landed(struct steady_stream *follower)
{
	struct steady_stream *lead = follower->lead;

	if (lead->demand.writes && lead->demand.direct)
		WRITE_ONCE(lead->writer.landed, true);

	/* A start is over only when all disks have done their part. */
	if (!follower->turn.requests && steady_stream_reads_ahead(lead) &&
	    READ_ONCE(lead->turn.pressed))
		steady_feeder_wake(lead);
}
