/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_PLAN_REPLAY_H
#define STEADY_PLAN_REPLAY_H

#include "shared/plan/arrivals.h"
#include "shared/plan/simulation.h"

/* What became of an arrival, and the disk just after it. */
struct answer {
	const struct arrival *arrival;
	struct steady_verdict verdict;
	uint32_t streams;
	uint64_t cycle_ns;
	uint64_t reserved_ns;
	uint64_t memory;
};

struct replay {
	/* In order of time. free() them. */
	struct answer *answers;
	size_t count;
	/* After the last arrival, without their members. */
	struct steady_admission admission;
};

/* Streams that arrive together keep their order, and come after those that leave then. */
void replay_run(const struct machine *machine, const struct arrivals *arrivals,
		struct replay *replay);

#endif
