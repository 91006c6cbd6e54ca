/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_MODEL_PERIOD_H
#define STEADY_MODEL_PERIOD_H

#include "types.h"

/* The memory that doubling a period of 1 << @shift takes for the time it saves; to compare. */
static inline __u64 steady_period_price(const struct steady_demand *demand, unsigned int shift)
{
	return steady_charged_rate(demand) << (2 * shift);
}

/* What a longer cycle takes for the time it saves, counted likewise. */
__u64 steady_cycle_price(const struct steady_admission *admission);

/* A period that is cheaper than this is better paid for by a shorter cycle than given up. */
__u64 steady_cheap_price(const struct steady_admission *admission);

/* Whether a stream that costs @cost may have twice the period, and would gain by it. */
bool steady_period_may_double(const struct steady_admission *admission,
			      const struct steady_demand *demand, const struct steady_cost *cost);

/* The longest cycle, in whole milliseconds, at which @load would have @memory; about. */
__u64 steady_cycle_for_memory_ns(const struct steady_params *params, const struct steady_load *load,
				 __u64 memory);

/**
 * struct steady_splitter - goes through the combined reservations, dearest first
 * @next: for each period, the reservation at which to look on
 */
struct steady_splitter {
	struct steady_reservation *next[STEADY_PERIODS];
};

struct steady_splitter steady_splitter_begin(const struct steady_admission *admission);

/* NULL after the last. */
struct steady_reservation *steady_splitter_next(struct steady_splitter *splitter);

#endif
