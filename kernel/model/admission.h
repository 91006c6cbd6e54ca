/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_MODEL_ADMISSION_H
#define STEADY_MODEL_ADMISSION_H

#include "cost.h"

/* Best effort interrupts the sweep about once in this time. */
#define STEADY_ROUND_NS		(250 * STEADY_NS_PER_MS)

/**
 * struct steady_load - the sum of a disk's streams; all zero for none
 * @streams: how many
 * @time_ns: the sum of their costs' times
 * @peak_ns: of their peaks
 * @variance: of their variances
 * @memory: of their buffers
 * @ends: how many of their files begin or end in each band
 */
struct steady_load {
	__u32 streams;
	__u64 time_ns;
	__u64 peak_ns;
	__u64 variance;
	__u64 memory;
	__u32 ends[STEADY_BANDS];
};

/**
 * struct steady_budget - how a load spends a cycle
 * @seek_ns: the seek from one stream to the next, beyond the shortest
 * @margin_ns: room for IO that takes longer than its mean
 * @reserved_ns: everything: the streams' IO, all seeks and the margin
 */
struct steady_budget {
	__u64 seek_ns;
	__u64 margin_ns;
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

/* Judges @rate, and fills all of the verdict but its rate_fit. */
struct steady_verdict steady_judge(const struct steady_applicant *applicant, __u64 rate);

/* The highest rate that steady_judge() admits, or 0. */
__u64 steady_rate_fit(const struct steady_applicant *applicant);

#endif
