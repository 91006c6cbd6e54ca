/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_MODEL_ADMISSION_H
#define STEADY_MODEL_ADMISSION_H

#include "cost.h"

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
 * @time_ns: the sum of their costs' times
 * @prompt_ns: of the parts outside their turns
 * @doubt_ns: of their doubts
 * @peak_ns: of their peaks
 * @variance: of their variances
 * @memory: of their buffers
 * @ends: how many of their files begin or end in each band
 */
struct steady_load {
	__u32 streams;
	__u32 writers;
	__u64 time_ns;
	__u64 prompt_ns;
	__u64 doubt_ns;
	__u64 peak_ns;
	__u64 variance;
	__u64 memory;
	__u32 ends[STEADY_BANDS];
};

/**
 * struct steady_budget - how a load spends a cycle
 * @seek_ns: the seek from one stream to the next, beyond the shortest
 * @margin_ns: room for IO that takes longer than its mean
 * @commit_ns: one commit; 0 with no write streams
 * @commit_lead_ns: how long before its bound of two cycles written data is committed
 * @prompt_ns: all IO outside the sweep: commits, metadata and tight bounds
 * @reserved_ns: everything: the streams' IO, all seeks, commits and the margin
 */
struct steady_budget {
	__u64 seek_ns;
	__u64 margin_ns;
	__u64 commit_ns;
	__u64 commit_lead_ns;
	__u64 prompt_ns;
	__u64 reserved_ns;
};

void steady_load_add(struct steady_load *load, const struct steady_cost *cost);
void steady_load_remove(struct steady_load *load, const struct steady_cost *cost);

struct steady_budget steady_load_budget(const struct steady_terms *terms,
					const struct steady_load *load);

/* The best-effort share of @time_ns. */
__u64 steady_share_ns(const struct steady_terms *terms, __u64 time_ns);

/* Whether @load leaves best effort its share. */
bool steady_load_fits(const struct steady_terms *terms, const struct steady_load *load);

/**
 * struct steady_applicant - a stream that asks to join a load
 * @terms: the disk's
 * @load: the streams that are there, without the applicant
 * @memory_free: what is left of the memory limit
 * @layout: of its file
 */
struct steady_applicant {
	const struct steady_terms *terms;
	const struct steady_load *load;
	__u64 memory_free;
	const struct steady_layout *layout;
};

/* The verdict that admits a stream at @cost. */
struct steady_verdict steady_cost_verdict(const struct steady_terms *terms,
					  const struct steady_cost *cost);

/* Judges @demand, and fills all of the verdict but its rate_fit. */
struct steady_verdict steady_judge(const struct steady_applicant *applicant,
				   const struct steady_demand *demand);

/* The highest rate at which steady_judge() admits @demand, or 0. */
__u64 steady_rate_fit(const struct steady_applicant *applicant, const struct steady_demand *demand);

#endif
