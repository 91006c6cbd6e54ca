// SPDX-License-Identifier: GPL-2.0
/*
 * The meter of a stream whose IO the program drives.
 *
 * A read stream is held to its rate because we choose how much it reads. Here
 * the program chooses, so its calls draw on a token bucket. What the bucket
 * covers becomes due, and requests are the stream's for as long as bytes are.
 */
#include "disk.h"
#include "stream.h"

/* A direct stream may be two IOs ahead of the one that it is entitled to now. */
#define DIRECT_BURST_IOS	3

/* A stream that the disk has failed for this many bursts is owed no more. */
#define DUE_BURSTS		4

/* The page cache writes whole blocks, and the last one again and again. */
#define REWRITE_BYTES		(2 * PAGE_SIZE)

static u64 steady_meter_burst(const struct steady_stream *stream)
{
	return stream->demand.direct ? DIRECT_BURST_IOS * stream->cost.io_bytes :
				       stream->meter.depth;
}

void steady_meter_start(struct steady_stream *stream, u64 now)
{
	stream->meter.tokens = steady_meter_burst(stream);
	stream->meter.updated_ns = now;
}

u64 steady_meter_take(struct steady_stream *stream, u64 bytes, u64 now)
{
	struct steady_meter *meter = &stream->meter;
	u64 period_ns = steady_stream_period_ns(stream);
	u64 burst = steady_meter_burst(stream);
	u64 earned;

	lockdep_assert_held(&stream->disk->lock);

	/* Less than a byte is left to add up, for a program that calls very often. */
	earned = steady_scale(steady_plan_full_bytes(stream),
			      min(now - meter->updated_ns, DUE_BURSTS * period_ns), period_ns);
	if (earned)
		meter->updated_ns = now;
	meter->tokens = min_t(s64, meter->tokens + earned, burst);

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

	follower->meter.due = min(follower->meter.due + bytes,
				  DUE_BURSTS * steady_meter_burst(follower));
}

void steady_meter_settle(struct steady_stream *stream, u64 paid, u64 done)
{
	struct steady_meter *meter = &stream->meter;
	u64 unused = steady_excess(paid, done);

	meter->in_calls -= paid;
	meter->tokens += unused;
	meter->due = steady_excess(meter->due, unused);
}

static u64 steady_meter_unpaid(const struct steady_stream *stream, u64 bytes)
{
	return steady_excess(bytes, stream->meter.due +
				    (stream->lead->demand.direct ? 0 : REWRITE_BYTES));
}

bool steady_meter_covers(const struct steady_stream *stream, u64 bytes)
{
	lockdep_assert_held(&stream->disk->lock);

	if (stream->turn.lane != STEADY_LANE_SWEEP && steady_tab_is_spent(stream))
		return false;

	/* A request cannot be split, so it goes where most of it belongs. */
	return steady_meter_unpaid(stream, bytes) <= bytes / 2;
}

bool steady_meter_accept(struct steady_stream *stream, u64 bytes)
{
	struct steady_meter *meter = &stream->meter;

	if (!steady_meter_covers(stream, bytes))
		return false;

	meter->tokens -= steady_meter_unpaid(stream, bytes);
	meter->due = steady_excess(meter->due, bytes);
	return true;
}
