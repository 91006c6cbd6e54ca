// SPDX-License-Identifier: GPL-2.0
/*
 * The meter of a stream whose IO the program drives.
 *
 * A read stream is held to its rate because we choose how much it reads. Here
 * the program chooses, so its calls draw on a token bucket. What the bucket
 * covers becomes due, and requests are the stream's for as long as bytes are.
 *
 * What is written through a mapping or another open file makes no call that we see.
 * Its requests draw on the same bucket when they come.
 */
#include "core/disk.h"
#include "core/stream.h"
#include "sched/dispatch.h"
#include "sched/overuse.h"
#include "sched/turn.h"
#include "stream/token_bucket.h"
#include "vfs/writeback.h"

/* A direct stream may be two IOs ahead of the one that it is entitled to now. */
#define DIRECT_BURST_IOS	3

/* A stream that the disk has failed for this many bursts is owed no more. */
#define DUE_BURSTS		4

/* The page cache writes whole blocks, and the last one again and again. */
#define REWRITE_BYTES		(2 * PAGE_SIZE)

static u64 steady_meter_burst(const struct steady_stream *stream)
{
	return stream->demand.direct ? DIRECT_BURST_IOS * stream->cost.io_bytes :
				       stream->meter->depth;
}

void steady_meter_start(struct steady_stream *stream, u64 now)
{
	stream->meter->tokens = steady_meter_burst(stream);
	stream->meter->updated_ns = now;
}

/* Less than a byte is left to add up, for a program that calls very often. */
static u64 steady_meter_earned(const struct steady_stream *stream, u64 now)
{
	u64 period_ns = steady_stream_period_ns(stream);
	u64 longest_ns = DUE_BURSTS * (period_ns << READ_ONCE(stream->lead->cost.shift));

	return steady_scale(steady_stream_turn_bytes(stream),
			    min(steady_excess(now, stream->meter->updated_ns), longest_ns), period_ns);
}

/* A follower gets a whole period of its lead's at once. */
static s64 steady_meter_tokens(const struct steady_stream *stream, u64 earned)
{
	u64 most = steady_meter_burst(stream);

	if (stream->demand.follows)
		most = max(most, READ_ONCE(stream->lead->meter->depth));
	return min_t(s64, stream->meter->tokens + earned, most);
}

static void steady_meter_refill(struct steady_stream *stream, u64 now)
{
	u64 earned = steady_meter_earned(stream, now);

	if (earned)
		stream->meter->updated_ns = now;
	stream->meter->tokens = steady_meter_tokens(stream, earned);
}

u64 steady_meter_take(struct steady_stream *stream, u64 bytes, u64 now)
{
	struct steady_meter *meter = stream->meter;
	u64 burst = steady_meter_burst(stream);

	lockdep_assert_held(&stream->disk->lock);

	steady_meter_refill(stream, now);
	bytes = clamp_t(s64, meter->tokens, 0, bytes);
	meter->tokens -= bytes;
	meter->in_calls += bytes;
	meter->recent += bytes;

	/* Direct IO makes its requests at once or, in a hole, never. */
	meter->due = min(meter->due + bytes, stream->demand.direct ? burst : DUE_BURSTS * burst);
	return bytes;
}

void steady_meter_expect(struct steady_stream *follower, u64 bytes)
{
	lockdep_assert_held(&follower->disk->lock);

	steady_meter_refill(follower, ktime_get_ns());
	follower->meter->tokens -= clamp_t(s64, follower->meter->tokens, 0, bytes);
	follower->meter->due = min(follower->meter->due + bytes,
				  DUE_BURSTS * steady_meter_burst(follower));
}

u64 steady_meter_allow_rewrite(struct steady_stream *stream)
{
	u64 bytes = steady_file_mapped_write_bytes(stream->file);

	stream->meter->due += bytes;
	return bytes;
}

void steady_meter_settle(struct steady_stream *stream, u64 paid, u64 done)
{
	struct steady_meter *meter = stream->meter;
	u64 unused = steady_excess(paid, done);

	meter->in_calls -= paid;
	meter->tokens += unused;
	meter->due = steady_excess(meter->due, unused);
}

static u64 steady_meter_unpaid(const struct steady_stream *stream, u64 bytes)
{
	return steady_excess(bytes, stream->meter->due +
				    (stream->lead->demand.direct ? 0 : REWRITE_BYTES));
}

/* What a request may take from the bucket. Older data must not leave it empty for write(). */
static u64 steady_meter_credit(const struct steady_stream *stream)
{
	if (!stream->demand.writes || READ_ONCE(stream->lead->meter->backdated))
		return 0;
	return max_t(s64, steady_meter_tokens(stream, steady_meter_earned(stream, ktime_get_ns())), 0);
}

bool steady_meter_covers(const struct steady_stream *stream, u64 bytes)
{
	lockdep_assert_held(&stream->disk->lock);

	if (stream->turn.lane != STEADY_LANE_SWEEP && steady_tab_is_spent(stream))
		return false;

	/* A request cannot be split, so it goes where most of it belongs. */
	return steady_meter_unpaid(stream, bytes) <= bytes / 2 + steady_meter_credit(stream);
}

bool steady_meter_accept(struct steady_stream *stream, u64 bytes)
{
	struct steady_meter *meter = stream->meter;

	if (!steady_meter_covers(stream, bytes))
		return false;

	steady_meter_refill(stream, ktime_get_ns());
	meter->tokens -= steady_meter_unpaid(stream, bytes);
	meter->due = steady_excess(meter->due, bytes);
	return true;
}

void steady_legs_expect(struct steady_stream *lead, u64 bytes, bool syncs)
{
	struct steady_stream *leg;

	steady_for_each_leg(leg, lead->next_leg) {
		u64 now = steady_sched_lock(leg->disk);

		steady_meter_expect(leg, bytes);
		if (syncs && leg->admitted)
			steady_turn_unpark(leg, now);
		spin_unlock_bh(&leg->disk->lock);
	}
}
