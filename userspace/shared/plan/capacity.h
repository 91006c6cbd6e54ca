/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_PLAN_CAPACITY_H
#define STEADY_PLAN_CAPACITY_H

#include "shared/plan/simulation.h"

#define MIX_PARTS_MAX 256

struct part {
	struct kind kind;
	/* So many come first. With 0, it is dealt out in turn with the others of 0. */
	uint64_t count;
};

/* The streams that are offered, and how they come. */
struct mix {
	struct part parts[MIX_PARTS_MAX];
	size_t nr_parts;
	/* Between arrivals; or 0, and admission gets all the time that it wants. */
	int64_t interval_ns;
	/* Schedules are joined at their start, and not at random. */
	bool from_start;
	uint64_t seed;
};

struct tally {
	uint64_t admitted;
	uint64_t period_least_ns;
	uint64_t period_most_ns;
};

struct capacity {
	/* For each part of the mix. */
	struct tally tallies[MIX_PARTS_MAX];
	/* The first refusal, if there was one. */
	struct steady_verdict verdict;
	/* That left a part short of its count. */
	bool is_short;
	/* At the end, without their members. */
	struct steady_admission admission;
};

/* Offers streams to an empty disk until one is refused, or all are admitted. */
void capacity_find(const struct machine *machine, const struct mix *mix, struct capacity *capacity);

#endif
