/* SPDX-License-Identifier: GPL-2.0 */
/* One round of a trial: players beside other readers, under whatever scheduler the disks have. */
#ifndef STEADY_TRIAL_ROUND_H
#define STEADY_TRIAL_ROUND_H

#include <linux/steady.h>

#include "shared/trial/films.h"

enum round_kind {
	/* The players just read. */
	ROUND_PLAIN,
	/* Each reserves its rate first, and stays away if it is refused. */
	ROUND_RESERVED,
	/* For one duration, more come while there is room. Then all play for another. */
	ROUND_FULL,
	ROUND_KINDS
};

struct workload {
	uint64_t rate;
	int64_t duration_ns;
	uint64_t players;
	uint64_t copies;
	uint64_t scans;
};

/* Why no more players came to a full round. */
enum round_limit {
	LIMIT_DISK,
	LIMIT_FILES,
	LIMIT_PLAYERS,
	LIMIT_TIME,
};

struct round_result {
	uint64_t players;
	/* A full round counts none, since it asks before it reserves. */
	uint64_t refused;
	/* The last, as an enum steady_refusal. */
	uint32_t refusal;
	enum round_limit limit;
	uint64_t stalled;
	uint64_t stalls;
	int64_t frozen_ns;
	int64_t slowest_start_ns;
	uint64_t played_bytes;
	/* The module's own counts. */
	uint64_t misses;
	uint64_t revoked;
	/* While all players ran. */
	uint64_t copy_rate;
	uint64_t scans_per_second;
};

/* Called many times a second. Returning false ends the round, which then fails quietly. */
typedef bool round_observer(enum round_kind kind, unsigned int percent);

int64_t round_length_ns(enum round_kind kind, const struct workload *workload);

/* In a full round, the workload's players are a guess at how many fit, which sets the pace. */
enum exit_status round_play(enum round_kind kind, const struct workload *workload,
			    const struct films *films, round_observer *observer,
			    struct round_result *result);

#endif
