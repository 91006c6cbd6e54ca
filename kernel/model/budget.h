/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_MODEL_BUDGET_H
#define STEADY_MODEL_BUDGET_H

#include "cost.h"
#include "envelope.h"

/* Best effort interrupts the sweep about once in this time. */
#define STEADY_ROUND_NS		(250 * STEADY_NS_PER_MS)

/*
 * A commit may take this many times its own disk time: it waits for one that is
 * under way, and each of their IOs waits for what the disk is doing.
 */
#define STEADY_COMMIT_LATENCY_FACTOR	6

/**
 * struct steady_load - the sum of a disk's streams; all zero for none
 * @streams: how many
 * @writers: how many of them write
 * @direct: how many have buffers of their own
 * @pins: how many of those have been told the cycle
 * @periods: how many have each period
 * @scheduled: likewise, of those with schedules
 * @turns: the sum of their costs' turns
 * @time_ns: of their times
 * @journal_ns: of the parts outside their turns
 * @doubt_ns: of their doubts
 * @peak_ns: of their peaks
 * @variance: of their variances
 * @memory: of their buffers
 * @ends: how many of their files begin or end in each band
 * @peaks: how the sum of their schedules strays from its mean
 */
struct steady_load {
	__u32 streams;
	__u32 writers;
	__u32 direct;
	__u32 pins;
	__u32 periods[STEADY_PERIODS];
	__u32 scheduled[STEADY_PERIODS];
	__u64 turns;
	__u64 time_ns;
	__u64 journal_ns;
	__u64 doubt_ns;
	__u64 peak_ns;
	__u64 variance;
	__u64 memory;
	__u32 ends[STEADY_BANDS];
	struct steady_peaks peaks;
};

/**
 * struct steady_budget - how a load spends a cycle
 * @seek_ns: the seek from one stream to the next, beyond the shortest
 * @margin_ns: room for IO that takes longer than its mean
 * @commit_ns: one commit; 0 with no write streams
 * @commit_lead_ns: how long before it is due written data is committed
 * @journal_ns: all IO outside the sweep: commits, metadata and tight bounds
 * @access_ns: about how much a longer cycle would take no more of: rotations and seeks
 * @reserved_ns: everything: the streams' IO, all seeks, commits and the margin
 * @read_ahead_ns: how early schedules are read, so that the rest of the cycle carries their peaks
 * @memory: the streams' buffers, and what the peaks and @read_ahead_ns add
 */
struct steady_budget {
	__u64 seek_ns;
	__u64 margin_ns;
	__u64 commit_ns;
	__u64 commit_lead_ns;
	__u64 journal_ns;
	__u64 access_ns;
	__u64 reserved_ns;
	__u64 read_ahead_ns;
	__u64 memory;
};

void steady_load_add(struct steady_load *load, const struct steady_cost *cost);
void steady_load_remove(struct steady_load *load, const struct steady_cost *cost);

struct steady_budget steady_load_budget(const struct steady_params *params,
					const struct steady_load *load);

/* The best-effort share of @time_ns. */
__u64 steady_share_ns(const struct steady_params *params, __u64 time_ns);

/* What that leaves for streams. */
__u64 steady_usable_ns(const struct steady_params *params, __u64 time_ns);

/* The shift of the longest period that has a count in @periods, or 0. */
unsigned int steady_longest_shift(const __u32 *periods);

/* The verdict that admits a stream at @cost. */
struct steady_verdict steady_cost_verdict(const struct steady_params *params,
					  const struct steady_cost *cost);

#endif
