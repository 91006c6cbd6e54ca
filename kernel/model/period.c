// SPDX-License-Identifier: GPL-2.0
/*
 * Which streams have long periods.
 *
 * Doubling a period of k cycles saves one access in 2k cycles, and takes k more
 * cycles of the rate in memory. Its price in bytes for each access saved thus goes
 * with rate x k x k. The cheapest stream is combined first and the dearest split
 * first, which makes periods go with the inverse square root of the rates.
 */
#include "period.h"

/* A turn whose access is under this part of it has little to gain. */
#define ACCESS_DIVISOR	16

/* No combined turn takes over this part of a cycle, so that cycles can be level. */
#define TURN_DIVISOR	4

__u64 steady_cycle_price(const struct steady_admission *admission)
{
	const struct steady_budget *budget = &admission->budget;
	const struct steady_load *load = &admission->load;
	__u64 access = admission->params.curve->seeks[0].mean_ns + budget->seek_ns;
	__u64 saved = budget->access_ns + steady_excess(budget->margin_ns, load->doubt_ns) / 2;

	return steady_scale(steady_scale(load->memory, STEADY_NS_PER_S, admission->params.cycle_ns),
			    access, 2 * steady_max(saved, access) + 1);
}

__u64 steady_cheap_price(const struct steady_admission *admission)
{
	if (admission->load.pins || admission->params.cycle_ns <= admission->params.cycle_min_ns)
		return 0;
	return steady_cycle_price(admission) * 3 / 4;
}

bool steady_period_may_double(const struct steady_admission *admission,
			      const struct steady_demand *demand, const struct steady_cost *cost)
{
	const struct steady_params *params = &admission->params;
	__u64 access = params->curve->seeks[0].mean_ns + admission->budget.seek_ns;
	__u64 highest = cost->turn_ns;

	if (!params->adaptive || cost->shift + 1 == STEADY_PERIODS || demand->direct ||
	    demand->bursts)
		return false;

	/* The other disks have time for a cycle's data in each cycle. */
	if (demand->lag_ns)
		return false;
	if (demand->writes && steady_loss_needed_ns(params, cost->shift + 1) > cost->loss_ns)
		return false;

	if (demand->scheduled)
		highest = access + steady_scale(steady_excess(highest, access), demand->rate,
						demand->mean_rate);
	return access * ACCESS_DIVISOR >= cost->turn_ns &&
	       2 * highest * TURN_DIVISOR <= params->cycle_ns;
}

__u64 steady_cycle_for_memory_ns(const struct steady_params *params, const struct steady_load *load,
				 __u64 memory)
{
	__u64 edges = 2 * STEADY_BUFFER_EDGE * (load->streams - load->direct);
	__u64 fixed = steady_load_budget(params, load).memory - load->memory + edges;
	__u64 most = STEADY_CYCLE_MAX_MS * STEADY_NS_PER_MS;
	__u64 scaled = load->memory - edges;

	/* Each buffer is rounded down. */
	scaled += (__u64)load->streams * (STEADY_PERIOD_MAX + 1);
	memory = steady_min(steady_excess(memory, fixed), scaled * STEADY_CYCLE_MAX_MS);
	most = steady_min(most, steady_scale(params->cycle_ns, memory, scaled));
	return steady_div(most, STEADY_NS_PER_MS) * STEADY_NS_PER_MS;
}

struct steady_splitter steady_splitter_begin(const struct steady_admission *admission)
{
	struct steady_splitter splitter = { 0 };

	for (unsigned int shift = 1; shift < STEADY_PERIODS; shift++)
		splitter.next[shift] = admission->load.periods[shift] ? admission->reservations :
									NULL;
	return splitter;
}

struct steady_reservation *steady_splitter_next(struct steady_splitter *splitter)
{
	struct steady_reservation *dearest = NULL;

	/* The reservations are nearly in order of rate, and so of price within one period. */
	for (unsigned int shift = 1; shift < STEADY_PERIODS; shift++) {
		struct steady_reservation *reservation = splitter->next[shift];

		while (reservation && reservation->demand.shift != shift)
			reservation = reservation->next;
		splitter->next[shift] = reservation;

		if (reservation && (!dearest || steady_period_price(&reservation->demand, shift) >
							steady_period_price(&dearest->demand,
									    dearest->demand.shift)))
			dearest = reservation;
	}

	if (dearest)
		splitter->next[dearest->demand.shift] = dearest->next;
	return dearest;
}
