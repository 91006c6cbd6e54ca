/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SELFTESTS_DRIVE_H
#define STEADY_SELFTESTS_DRIVE_H

#include <stdint.h>

/*
 * A drive on a simulated clock, behind the profiler's timed IO. It can be what the
 * guests' emulated disk cannot: huge, dying, or oddly built.
 */
struct drive {
	uint64_t capacity;
	double outer_rate, inner_rate;
	double settle_ns, stroke_ns, turn_ns;
	/* Reads above this size cost @split_ns more, in the outer half only. */
	uint64_t split_bytes;
	double split_ns;
	/* Every so many reads, one takes @hiccup_ns more. */
	unsigned int hiccup_period;
	double hiccup_ns;
	/* The share of reads that other IO delays, which the timed IO reports. */
	double spoiled_share;
	/* What a write takes beyond a read, and a cache flush; 0 for no cache. */
	double write_ns, flush_ns;
};

struct drive_log {
	int64_t ns;
	/* Reads that were unaligned or off the end. */
	unsigned int strays;
	/* Reads within a look-ahead of an earlier one. */
	unsigned int cached;
	uint64_t lowest, highest;
	/* How much of the scratch file is filled. A write that leaves a hole is a stray. */
	uint64_t filled;
};

/* Returns the log, which lasts until the next call. */
const struct drive_log *drive_start(const struct drive *drive, unsigned int seed);

double drive_mean_ns(const struct drive *drive, uint64_t offset, uint64_t size, uint64_t distance);

#endif
