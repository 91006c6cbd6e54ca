// SPDX-License-Identifier: GPL-2.0
/*
 * Admission: whether a set of streams fits in a cycle.
 *
 * Sixty streams of 11 ms each, spread over a disk whose seeks take 1 to 18 ms,
 * spend a 1 s cycle like this:
 *
 *   their IO                     60 x 11 ms                        660 ms
 *   the sweep                    60 seeks of 1/60 stroke, and       95 ms
 *                                one stroke back
 *   returns from best effort     4 seeks of 1/3 stroke              30 ms
 *   the margin                   3 x 2.4 ms x sqrt(60), and 3%      76 ms
 *   the best-effort share                                          100 ms
 *                                                                  ------
 *                                                                  961 ms
 *
 * The sweep is what makes a stream cheaper than a random read: its seeks
 * shorten as streams are added. The margin is what makes the mean curve safe:
 * rotational delays are independent, so their sum strays by the square root of
 * their number. The conservative policy has charged each stream its peak, and
 * keeps only the 3% for error in the profile itself.
 *
 * Every term is a running sum, so a decision takes the same time for any
 * number of streams.
 */
#include "admission.h"

#define MARGIN_DEVIATIONS	3

void steady_load_add(struct steady_load *load, const struct steady_cost *cost)
{
	load->streams++;
	load->writers += !!cost->loss_ns;
	load->time_ns += cost->time_ns;
	load->prompt_ns += cost->prompt_ns;
	load->doubt_ns += cost->doubt_ns;
	load->peak_ns += cost->peak_ns;
	load->variance += cost->variance;
	load->memory += cost->memory;
	load->ends[cost->first_band]++;
	load->ends[cost->last_band]++;
}

void steady_load_remove(struct steady_load *load, const struct steady_cost *cost)
{
	load->streams--;
	load->writers -= !!cost->loss_ns;
	load->time_ns -= cost->time_ns;
	load->prompt_ns -= cost->prompt_ns;
	load->doubt_ns -= cost->doubt_ns;
	load->peak_ns -= cost->peak_ns;
	load->variance -= cost->variance;
	load->memory -= cost->memory;
	load->ends[cost->first_band]--;
	load->ends[cost->last_band]--;
}

/* The stretch of the disk that the sweep covers. @load has a stream. */
static __u64 sweep_bytes(const struct steady_curve *curve, const struct steady_load *load)
{
	unsigned int first = 0, last = STEADY_BANDS - 1;

	while (!load->ends[first])
		first++;
	while (!load->ends[last])
		last--;
	return steady_scale(curve->capacity, last - first + 1, STEADY_BANDS);
}

static __u64 margin_ns(const struct steady_load *load)
{
	__u64 stray = MARGIN_DEVIATIONS * steady_sqrt(load->variance) * STEADY_NS_PER_US;

	return steady_min(stray, load->peak_ns - load->time_ns) + load->doubt_ns;
}

/* From a third of a cycle, with three commits in two cycles, to two thirds. */
static __u64 commit_lead_ns(const struct steady_terms *terms, __u64 commit_ns)
{
	return steady_min(steady_max(STEADY_COMMIT_LATENCY_FACTOR * commit_ns,
				     steady_div(terms->cycle_ns, 3)),
			  steady_scale(terms->cycle_ns, 2, 3));
}

struct steady_budget steady_load_budget(const struct steady_terms *terms,
					const struct steady_load *load)
{
	const struct steady_curve *curve = terms->curve;
	struct steady_budget budget = { 0 };
	__u64 sweep, returns, commits;

	if (!load->streams)
		return budget;

	/* Seek time is concave, so evenly spaced files are the worst case. */
	sweep = sweep_bytes(curve, load);
	budget.seek_ns = steady_curve_travel_ns(curve, steady_div(sweep, load->streams));
	budget.margin_ns = margin_ns(load);

	returns = steady_div(terms->cycle_ns + STEADY_ROUND_NS - 1, STEADY_ROUND_NS) *
		  steady_curve_random_travel_ns(curve);

	budget.commit_ns = load->writers ? steady_commit_cost_ns(terms) : 0;
	budget.commit_lead_ns = commit_lead_ns(terms, budget.commit_ns);

	/* Data is a cycle old when it is written, and waits until only the lead is left. */
	commits = steady_scale(budget.commit_ns, terms->cycle_ns,
			       terms->cycle_ns - budget.commit_lead_ns);

	/* Each is for some stream's turn, or now and then for a late one. */
	commits = steady_min(commits, budget.commit_ns * load->writers + budget.commit_ns / 2);
	budget.prompt_ns = load->prompt_ns + commits;

	budget.reserved_ns = load->time_ns + load->streams * budget.seek_ns +
			     steady_curve_travel_ns(curve, sweep) + returns + commits +
			     budget.margin_ns;
	return budget;
}

__u64 steady_share_ns(const struct steady_terms *terms, __u64 time_ns)
{
	return steady_scale(time_ns, terms->share_percent, 100);
}

bool steady_load_fits(const struct steady_terms *terms, const struct steady_load *load)
{
	return steady_load_budget(terms, load).reserved_ns <=
	       terms->cycle_ns - steady_share_ns(terms, terms->cycle_ns);
}

struct steady_verdict steady_cost_verdict(const struct steady_terms *terms,
					  const struct steady_cost *cost)
{
	return (struct steady_verdict){
		.time_ns = cost->time_ns,
		.buffer_bytes = cost->memory,
		.io_bytes = cost->io_bytes,
		.period_ns = terms->cycle_ns,
		.loss_ns = cost->loss_ns,
	};
}

static struct steady_verdict weigh(const struct steady_applicant *applicant,
				   const struct steady_demand *demand)
{
	const struct steady_terms *terms = applicant->terms;
	struct steady_cost cost = steady_stream_cost(terms, applicant->layout, demand);
	struct steady_load load = *applicant->load;
	__u64 before = steady_load_budget(terms, &load).reserved_ns;
	struct steady_verdict verdict = steady_cost_verdict(terms, &cost);

	steady_load_add(&load, &cost);
	verdict.time_ns = steady_max(cost.time_ns,
				     steady_excess(steady_load_budget(terms, &load).reserved_ns,
						   before));

	if (!steady_load_fits(terms, &load) || !steady_loss_is_reachable(terms, demand))
		verdict.refusal = STEADY_REFUSAL_DISK_TIME;
	else if (cost.memory > applicant->memory_free)
		verdict.refusal = STEADY_REFUSAL_MEMORY;
	return verdict;
}

/* The tightest bound with which @demand is admitted. It is with two cycles. */
static __u64 loss_fit(const struct steady_applicant *applicant, struct steady_demand demand)
{
	__u64 fits = steady_div(2 * applicant->terms->cycle_ns, STEADY_NS_PER_MS), refused = 0;

	while (fits - refused > 1) {
		__u64 ms = (fits + refused) >> 1;

		demand.loss_ns = ms * STEADY_NS_PER_MS;
		if (weigh(applicant, &demand).refusal)
			refused = ms;
		else
			fits = ms;
	}
	return fits * STEADY_NS_PER_MS;
}

struct steady_verdict steady_judge(const struct steady_applicant *applicant,
				   const struct steady_demand *demand)
{
	struct steady_verdict verdict = { .refusal = STEADY_REFUSAL_STREAMS };
	struct steady_demand loose = *demand;

	if (applicant->load->streams >= STEADY_STREAMS_MAX)
		return verdict;

	verdict = weigh(applicant, demand);
	loose.loss_ns = 0;
	if (verdict.refusal && demand->loss_ns && !weigh(applicant, &loose).refusal) {
		verdict.refusal = STEADY_REFUSAL_LOSS_BOUND;
		verdict.loss_ns = loss_fit(applicant, *demand);
	}
	return verdict;
}

__u64 steady_rate_fit(const struct steady_applicant *applicant, const struct steady_demand *demand)
{
	__u64 fits = 0, refused = STEADY_RATE_MAX + 1;
	struct steady_demand trial = *demand;

	if (applicant->load->streams >= STEADY_STREAMS_MAX)
		return 0;

	while (refused - fits > 1) {
		trial.rate = fits + ((refused - fits) >> 1);
		if (weigh(applicant, &trial).refusal)
			refused = trial.rate;
		else
			fits = trial.rate;
	}
	return fits;
}
