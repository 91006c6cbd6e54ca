/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_MODEL_COST_H
#define STEADY_MODEL_COST_H

#include "curve.h"
#include "layout.h"

/* Admission places a file in these equal parts of the disk. */
#define STEADY_BANDS		64

/*
 * A buffer is two cycles of the rate, and this much more on either side. The
 * part behind the reader is for sendfile(), which reads a pipe's worth more
 * than a full socket takes and comes back for it.
 */
#define STEADY_BUFFER_EDGE	(64 * 1024ULL)

enum steady_policy {
	STEADY_POLICY_MEAN,
	STEADY_POLICY_CONSERVATIVE,
};

/**
 * struct steady_terms - the terms on which a disk admits streams
 * @curve: has passed steady_curve_check()
 * @cycle_ns: the length of a cycle, at most STEADY_CYCLE_MAX_MS
 * @share_percent: the part of it that is kept for best effort
 * @policy: which curve to read
 */
struct steady_terms {
	const struct steady_curve *curve;
	__u64 cycle_ns;
	__u32 share_percent;
	enum steady_policy policy;
};

#define STEADY_CYCLE_MIN_MS	100
#define STEADY_CYCLE_MAX_MS	16000

/**
 * struct steady_cost - what one stream takes in each cycle
 * @io_bytes: the size of its IO
 * @time_ns: the disk time that is reserved for it
 * @peak_ns: the most that its IO may take
 * @variance: of that time, in square microseconds
 * @memory: its buffer
 * @first_band: where its file begins on the disk
 * @last_band: where it ends
 */
struct steady_cost {
	__u64 io_bytes;
	__u64 time_ns;
	__u64 peak_ns;
	__u64 variance;
	__u64 memory;
	__u8 first_band;
	__u8 last_band;
};

/* @rate is from 1 to STEADY_RATE_MAX. */
struct steady_cost steady_stream_cost(const struct steady_terms *terms,
				      const struct steady_layout *layout, __u64 rate);

#endif
