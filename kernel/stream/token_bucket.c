// SPDX-License-Identifier: GPL-2.0
/*
 * The token bucket of a stream whose IO the program drives.
 *
 * A read stream is held to its rate because we choose how much it reads. Here
 * the program chooses, so its calls draw on a token bucket. What the bucket
 * covers becomes due, and requests are the stream's for as long as bytes are.
 *
 * What is written through a mapping or another open file makes no call that we see.
 * Its requests draw on the same bucket when they come.
 */
#include "sched/api.h"
#include "stream/write.h"

/* A direct stream may be two IOs ahead of the one that it is entitled to now. */
#define DIRECT_BURST_IOS	3

/* A stream that the disk has failed for this many bursts is owed no more. */
#define DUE_BURSTS		4

/* The page cache writes whole blocks, and the last one again and again. */
#define REWRITE_BYTES		(2 * PAGE_SIZE)

static u64 steady_bucket_burst(const struct steady_stream *stream)
{
	return stream->demand.direct ? DIRECT_BURST_IOS * stream->cost.io_bytes :
				       stream->bucket->depth;
}

void steady_bucket_start(struct steady_stream *stream, u64 now)
{
	stream->bucket->tokens = steady_bucket_burst(stream);
	stream->bucket->updated_ns = now;
}

/* Less than a byte is left to add up, for a program that calls very often. */
static u64 steady_bucket_earned(const struct steady_stream *stream, u64 now)
{
	u64 period_ns = steady_stream_period_ns(stream);
	u64 longest_ns = DUE_BURSTS * (period_ns << READ_ONCE(stream->primary->cost.shift));

	return steady_scale(steady_stream_turn_bytes(stream),
			    min(steady_excess(now, stream->bucket->updated_ns), longest_ns),
			    period_ns);
}

/* A secondary gets a whole period of its primary's at once. */
static s64 steady_bucket_tokens(const struct steady_stream *stream, u64 earned)
{
	u64 most = steady_bucket_burst(stream);

	if (stream->demand.is_secondary)
		most = max(most, READ_ONCE(stream->primary->bucket->depth));
	return min_t(s64, stream->bucket->tokens + earned, most);
}

static void steady_bucket_refill(struct steady_stream *stream, u64 now)
{
	u64 earned = steady_bucket_earned(stream, now);

	if (earned)
		stream->bucket->updated_ns = now;
	stream->bucket->tokens = steady_bucket_tokens(stream, earned);
}

u64 steady_bucket_take(struct steady_stream *stream, u64 bytes, u64 now)
{
	struct steady_token_bucket *bucket = stream->bucket;
	u64 burst = steady_bucket_burst(stream);

	lockdep_assert_held(&stream->disk->lock);

	steady_bucket_refill(stream, now);
	bytes = clamp_t(s64, bucket->tokens, 0, bytes);
	bucket->tokens -= bytes;
	bucket->in_calls += bytes;
	bucket->recent += bytes;

	/* Direct IO makes its requests at once or, in a hole, never. */
	bucket->due = min(bucket->due + bytes, stream->demand.direct ? burst : DUE_BURSTS * burst);
	return bytes;
}

void steady_bucket_expect(struct steady_stream *secondary, u64 bytes)
{
	lockdep_assert_held(&secondary->disk->lock);

	steady_bucket_refill(secondary, ktime_get_ns());
	secondary->bucket->tokens -= clamp_t(s64, secondary->bucket->tokens, 0, bytes);
	secondary->bucket->due =
		min(secondary->bucket->due + bytes, DUE_BURSTS * steady_bucket_burst(secondary));
}

u64 steady_bucket_allow_rewrite(struct steady_stream *stream)
{
	u64 bytes = steady_file_mapped_write_bytes(stream->file);

	stream->bucket->due += bytes;
	return bytes;
}

void steady_bucket_refund(struct steady_stream *stream, u64 paid, u64 done)
{
	struct steady_token_bucket *bucket = stream->bucket;
	u64 unused = steady_excess(paid, done);

	bucket->in_calls -= paid;
	bucket->tokens += unused;
	bucket->due = steady_excess(bucket->due, unused);
}

static u64 steady_bucket_unpaid(const struct steady_stream *stream, u64 bytes)
{
	return steady_excess(bytes, stream->bucket->due +
					    (stream->primary->demand.direct ? 0 : REWRITE_BYTES));
}

/* What a request may take from the bucket. Older data must not leave it empty for write(). */
static u64 steady_bucket_credit(const struct steady_stream *stream)
{
	if (!stream->demand.writes || READ_ONCE(stream->primary->bucket->backdated))
		return 0;
	return max_t(s64,
		     steady_bucket_tokens(stream, steady_bucket_earned(stream, ktime_get_ns())), 0);
}

bool steady_bucket_covers(const struct steady_stream *stream, u64 bytes)
{
	lockdep_assert_held(&stream->disk->lock);

	if (stream->turn.lane != STEADY_LANE_SWEEP && steady_overuse_is_spent(stream))
		return false;

	/* A request cannot be split, so it goes where most of it belongs. */
	return steady_bucket_unpaid(stream, bytes) <= bytes / 2 + steady_bucket_credit(stream);
}

bool steady_bucket_accept(struct steady_stream *stream, u64 bytes)
{
	struct steady_token_bucket *bucket = stream->bucket;

	if (!steady_bucket_covers(stream, bytes))
		return false;

	steady_bucket_refill(stream, ktime_get_ns());
	bucket->tokens -= steady_bucket_unpaid(stream, bytes);
	bucket->due = steady_excess(bucket->due, bytes);
	return true;
}

void steady_legs_expect(struct steady_stream *primary, u64 bytes, bool syncs)
{
	struct steady_stream *leg;

	steady_for_each_leg(leg, primary->next_leg) {
		u64 now = steady_sched_lock(leg->disk);

		steady_bucket_expect(leg, bytes);
		if (syncs && leg->admitted)
			steady_turn_unpark(leg, now);
		spin_unlock_bh(&leg->disk->lock);
	}
}
