// SPDX-License-Identifier: GPL-2.0
/*
 * What a program really takes, and how much of that its reservation does not cover.
 * These counts are only reported, and decide nothing.
 */
#include "stream/api.h"

/* A stream with no buffer may be this many IOs ahead. */
#define BURST_IOS	3

/* No buffer lasts longer. */
#define MEMORY_NS	(3600ULL * NSEC_PER_SEC)

void steady_usage_add(struct steady_stream *stream, u64 bytes, u64 now)
{
	u64 burst = max(stream->cost.memory, BURST_IOS * stream->cost.io_bytes);
	struct steady_usage *usage = &stream->usage;
	u64 since_ns = min(now - usage->updated_ns, MEMORY_NS);
	u64 earned = steady_scale(stream->demand.rate, since_ns, NSEC_PER_SEC);
	u64 excess;

	lockdep_assert_held(&stream->disk->lock);

	usage->ahead = steady_excess(usage->ahead, earned) + bytes;
	usage->updated_ns = now;
	excess = steady_excess(usage->ahead, burst);
	usage->ahead -= excess;
	usage->excess_bytes += min(excess, bytes);
	usage->bytes += bytes;
}
