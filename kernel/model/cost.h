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
 * @write_cache: a commit must flush the disk's cache
 */
struct steady_terms {
	const struct steady_curve *curve;
	__u64 cycle_ns;
	__u32 share_percent;
	enum steady_policy policy;
	bool write_cache;
};

#define STEADY_CYCLE_MIN_MS	100
#define STEADY_CYCLE_MAX_MS	16000

/* A write stream allocates this much at a time, or this many cycles if that is more. */
#define STEADY_ALLOCATION_BYTES		(64ULL << 20)
#define STEADY_ALLOCATION_CYCLES	16

/**
 * struct steady_demand - what a stream asks for
 * @rate: from 1 to STEADY_RATE_MAX
 * @writes: its direction
 * @direct: it has buffers of its own
 * @loss_ns: a write stream's bound on loss, or 0 for two cycles
 */
struct steady_demand {
	__u64 rate;
	bool writes;
	bool direct;
	__u64 loss_ns;
};

/**
 * struct steady_cost - what one stream takes in each cycle
 * @io_bytes: the size of its IO
 * @time_ns: the disk time that is reserved for it
 * @prompt_ns: the part of that which is spent outside its turn
 * @peak_ns: the most that it may take
 * @doubt_ns: room for error in the profile
 * @variance: of its time, in square microseconds
 * @memory: its buffer
 * @loss_ns: its bound on loss; 0 if it reads
 * @tight: that bound needs IO between its turns
 * @first_band: where its file begins on the disk
 * @last_band: where it ends
 */
struct steady_cost {
	__u64 io_bytes;
	__u64 time_ns;
	__u64 prompt_ns;
	__u64 peak_ns;
	__u64 doubt_ns;
	__u64 variance;
	__u64 memory;
	__u64 loss_ns;
	bool tight;
	__u8 first_band;
	__u8 last_band;
};

/* @layout is not looked at for a write stream. */
struct steady_cost steady_stream_cost(const struct steady_terms *terms,
				      const struct steady_layout *layout,
				      const struct steady_demand *demand);

/* The disk time of one commit of a file system's journal. */
__u64 steady_commit_cost_ns(const struct steady_terms *terms);

/* Whether a write stream's data can be on the disk within its bound, on an empty disk. */
bool steady_loss_is_reachable(const struct steady_terms *terms, const struct steady_demand *demand);

#endif
