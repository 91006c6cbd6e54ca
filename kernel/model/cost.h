/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_MODEL_COST_H
#define STEADY_MODEL_COST_H

#include "curve.h"
#include "layout.h"

/* Admission places a file in these equal parts of the disk. */
#define STEADY_BANDS		64

/*
 * A buffer is a period and a cycle of the rate, and this much more on either side. The
 * part behind the reader is for sendfile(), which reads a pipe's worth more
 * than a full socket takes and comes back for it.
 */
#define STEADY_BUFFER_EDGE	(64 * 1024ULL)

/* A period is 1 << shift cycles, with a shift below this. */
#define STEADY_PERIODS		4
#define STEADY_PERIOD_MAX	(1U << (STEADY_PERIODS - 1))

/* Turns are counted over this many cycles, so that a rare one is still a whole number. */
#define STEADY_TURN_CYCLES	1024

enum steady_policy {
	STEADY_POLICY_MEAN,
	STEADY_POLICY_CONSERVATIVE,
};

/**
 * struct steady_params - the parameters on which a disk admits streams
 * @curve: has passed steady_curve_check()
 * @cycle_ns: the length of a cycle, at most STEADY_CYCLE_MAX_MS
 * @share_percent: the part of it that is kept for best effort
 * @policy: which curve to read
 * @write_cache: a commit must flush the disk's cache
 * @adaptive: the cycle and the streams' periods follow the load
 * @cycle_min_ns: then the cycle is not shrunk below this
 * @cycle_max_ns: or stretched above this
 * @loss_ns: and this is the longest bound on loss
 * @unchecked: no stream is refused for disk time
 * @user_time_percent: of the streams' part of the cycle, the most that one user may have
 * @user_streams: and of streams
 */
struct steady_params {
	const struct steady_curve *curve;
	__u64 cycle_ns;
	__u32 share_percent;
	enum steady_policy policy;
	bool write_cache;
	bool adaptive;
	__u64 cycle_min_ns;
	__u64 cycle_max_ns;
	__u64 loss_ns;
	bool unchecked;
	__u32 user_time_percent;
	__u32 user_streams;
};

/* By default, of disk time and of memory. */
#define STEADY_USER_PERCENT	75

#define STEADY_CYCLE_MIN_MS	100
#define STEADY_CYCLE_MAX_MS	16000
#define STEADY_LOSS_MIN_MS	200
#define STEADY_LOSS_MAX_MS	150000

/* A write stream allocates this much at a time, or this many IOs if that is more. */
#define STEADY_ALLOCATION_BYTES		(64ULL << 20)
#define STEADY_ALLOCATION_CYCLES	16

/**
 * struct steady_demand - what a stream asks for
 * @rate: from 1 to STEADY_RATE_MAX; the peak, if it varies
 * @writes: its direction
 * @direct: it has buffers of its own
 * @loss_ns: a write stream's bound on loss, or 0 for the disk's
 * @mean_rate: at most @rate; 0 if that is constant
 * @statistical: its disk time is reserved for @mean_rate alone
 * @scheduled: so is its memory; the disk's demand table sees to its peaks
 * @bursts: it has a schedule, and a turn only when a second of that has bytes
 * @piece_bytes: then the mean size of its IO
 * @is_secondary: it is direct only in that another disk's stream does its IO
 * @lag_ns: how long other disks may take over their part of its IO
 * @lead_ns: its reader takes so much time's data at once
 * @shift: it has a turn in every 1 << @shift cycles
 */
struct steady_demand {
	__u64 rate;
	bool writes;
	bool direct;
	__u64 loss_ns;
	__u64 mean_rate;
	bool statistical;
	bool scheduled;
	bool bursts;
	__u64 piece_bytes;
	bool is_secondary;
	__u64 lag_ns;
	__u64 lead_ns;
	__u8 shift;
};

/**
 * struct steady_cost - what one stream takes
 * @io_bytes: the size of its turn; of bursts, this and the next two are means over cycles
 * @turn_ns: the disk time of that
 * @turn_peak_ns: the most that it may take
 * @turns: how often it comes to the disk in STEADY_TURN_CYCLES
 * @time_ns: the disk time that is reserved for it, as a mean over cycles
 * @journal_ns: the part of that which is spent outside its turns
 * @peak_ns: the most that it may take, likewise
 * @doubt_ns: room for error in the profile, likewise
 * @variance: of its time in a cycle, in square microseconds
 * @memory: its buffer
 * @loss_ns: its bound on loss; 0 if it reads
 * @tight: that bound needs IO between its turns
 * @direct: the demand's
 * @pins_cycle: a program has been told its period
 * @scheduled: the demand's
 * @shift: likewise
 * @first_band: where its file begins on the disk
 * @last_band: where it ends
 */
struct steady_cost {
	__u64 io_bytes;
	__u64 turn_ns;
	__u64 turn_peak_ns;
	__u64 turns;
	__u64 time_ns;
	__u64 journal_ns;
	__u64 peak_ns;
	__u64 doubt_ns;
	__u64 variance;
	__u64 memory;
	__u64 loss_ns;
	bool tight;
	bool direct;
	bool pins_cycle;
	bool scheduled;
	__u8 shift;
	__u8 first_band;
	__u8 last_band;
};

/* The module's defaults, with no curve. */
struct steady_params steady_default_params(void);

static inline bool steady_limits_user_time(const struct steady_params *params)
{
	return !params->unchecked && params->user_time_percent < 100;
}

/* The rate for which disk time is reserved. */
static inline __u64 steady_charged_rate(const struct steady_demand *demand)
{
	return demand->statistical || demand->scheduled ? demand->mean_rate : demand->rate;
}

/* Whether @demand asks for no higher rates than @other. */
static inline bool steady_demand_is_within(const struct steady_demand *demand,
					   const struct steady_demand *other)
{
	return demand->rate <= other->rate && demand->lead_ns <= other->lead_ns &&
	       steady_charged_rate(demand) <= steady_charged_rate(other);
}

/* How much earlier than at its even rate a stream's data must be read. */
static inline __u64 steady_early_ns(const struct steady_demand *demand)
{
	return demand->lag_ns + demand->lead_ns;
}

/* How long a buffer must last: from the start of one turn's cycle to the end of the next's. */
static inline __u64 steady_span_ns(const struct steady_params *params, unsigned int shift)
{
	return (params->cycle_ns << shift) + params->cycle_ns;
}

/*
 * The tightest bound on loss that a period suits. Long turns are costlier to hurry, so it has
 * room.
 */
static inline __u64 steady_loss_needed_ns(const struct steady_params *params, unsigned int shift)
{
	return steady_span_ns(params, shift) + (shift ? params->cycle_ns / 2 : 0);
}

/* The size of a stream's buffer under a cycle of @cycle_ns. */
__u64 steady_buffer_size(__u64 cycle_ns, const struct steady_demand *demand);

/* For a write stream, only the stripe of @layout is looked at. */
struct steady_cost steady_stream_cost(const struct steady_params *params,
				      const struct steady_layout *layout,
				      const struct steady_demand *demand);

/* The disk time that each further MiB adds to a read of the file. */
__u64 steady_mib_ns(const struct steady_params *params, const struct steady_layout *layout);

/* And what each piece of a burst adds: a seek within a sweep, and a rotation. */
__u64 steady_access_ns(const struct steady_params *params);

/* The disk time of one commit of a file system's journal. */
__u64 steady_commit_cost_ns(const struct steady_params *params);

/* Whether a write stream's data can be on the disk within its bound, on an empty disk. */
bool steady_loss_is_reachable(const struct steady_params *params,
			      const struct steady_demand *demand);

#endif
