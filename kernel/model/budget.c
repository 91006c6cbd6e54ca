// SPDX-License-Identifier: GPL-2.0
/*
 * Admission's sums: what a set of streams takes of a cycle, and of memory.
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
 * keeps only the 1 to 3% for error in the profile itself.
 *
 * Schedules are in these sums with their mean rates. Their peaks get the rest of
 * the cycle, and what that does not carry is read early, which takes memory.
 *
 * Every term is a running sum, so a budget takes the same time for any
 * number of streams.
 */
#include "budget.h"

#define MARGIN_DEVIATIONS	3

/* Schedules that vary are always this far ahead, which is a newcomer's credit. */
#define READ_AHEAD_MIN_NS	STEADY_NS_PER_S

void steady_load_add(struct steady_load *load, const struct steady_cost *cost)
{
	load->streams++;
	load->writers += !!cost->loss_ns;
	load->direct += cost->direct;
	load->pins += cost->pins_cycle;
	load->periods[cost->shift]++;
	load->scheduled[cost->shift] += cost->scheduled;
	load->turns += cost->turns;
	load->time_ns += cost->time_ns;
	load->journal_ns += cost->journal_ns;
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
	load->direct -= cost->direct;
	load->pins -= cost->pins_cycle;
	load->periods[cost->shift]--;
	load->scheduled[cost->shift] -= cost->scheduled;
	load->turns -= cost->turns;
	load->time_ns -= cost->time_ns;
	load->journal_ns -= cost->journal_ns;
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
static __u64 commit_lead_ns(const struct steady_params *params, __u64 commit_ns)
{
	return steady_min(steady_max(STEADY_COMMIT_LATENCY_FACTOR * commit_ns,
				     steady_div(params->cycle_ns, 3)),
			  steady_scale(params->cycle_ns, 2, 3));
}

unsigned int steady_longest_shift(const __u32 *periods)
{
	unsigned int shift = STEADY_PERIODS - 1;

	while (shift && !periods[shift])
		shift--;
	return shift;
}

static void add_peaks(struct steady_budget *budget, const struct steady_params *params,
		      const struct steady_load *load)
{
	const struct steady_peaks *peaks = &load->peaks;
	__u64 span = steady_span_ns(params, steady_longest_shift(load->scheduled));
	__u64 mean = peaks->time.rates[0], free, pace, most;

	/* What is due soon cannot be read early any more. */
	free = steady_excess(steady_usable_ns(params, params->cycle_ns), budget->reserved_ns);
	budget->reserved_ns += steady_scale(steady_excess(peaks->least_ns, mean), params->cycle_ns,
					    STEADY_NS_PER_S);

	/* A queue that is served at @pace delays nothing by more than its burst takes. */
	pace = mean + steady_scale(free, STEADY_NS_PER_S, params->cycle_ns);
	budget->read_ahead_ns = steady_max(steady_envelope_delay_ns(&peaks->time, pace),
					   steady_min(steady_envelope_delay_ns(&peaks->time, mean),
						      READ_AHEAD_MIN_NS));

	most = steady_envelope_most(&peaks->bytes, span + budget->read_ahead_ns);
	budget->memory +=
		steady_excess(most, steady_scale(peaks->bytes.rates[0], span, STEADY_NS_PER_S));
}

struct steady_budget steady_load_budget(const struct steady_params *params,
					const struct steady_load *load)
{
	const struct steady_curve *curve = params->curve;
	struct steady_budget budget = { .memory = load->memory };
	__u64 sweep, gap, seeks, returns, commits;

	if (!load->streams)
		return budget;

	/* Seek time is concave, so evenly spaced files are the worst case. */
	sweep = sweep_bytes(curve, load);
	gap = steady_min(steady_scale(sweep, STEADY_TURN_CYCLES, load->turns), sweep);
	budget.seek_ns = steady_curve_travel_ns(curve, gap);
	seeks = steady_scale(budget.seek_ns, load->turns, STEADY_TURN_CYCLES) +
		steady_curve_travel_ns(curve, sweep);
	budget.margin_ns = margin_ns(load);

	returns = steady_div(params->cycle_ns + STEADY_ROUND_NS - 1, STEADY_ROUND_NS) *
		  steady_curve_random_travel_ns(curve);

	budget.commit_ns = load->writers ? steady_commit_cost_ns(params) : 0;
	budget.commit_lead_ns = commit_lead_ns(params, budget.commit_ns);

	/* Data is a cycle old when it is written, and waits until only the lead is left. */
	commits = steady_scale(budget.commit_ns, params->cycle_ns,
			       params->cycle_ns - budget.commit_lead_ns);

	/* Each is for some stream's turn, or now and then for a late one. */
	commits = steady_min(commits, budget.commit_ns * load->writers + budget.commit_ns / 2);
	budget.journal_ns = load->journal_ns + commits;

	budget.access_ns = steady_scale(curve->seeks[0].mean_ns, load->turns, STEADY_TURN_CYCLES) +
			   seeks + commits;
	budget.reserved_ns = load->time_ns + seeks + returns + commits + budget.margin_ns;
	if (load->peaks.time.rates[0])
		add_peaks(&budget, params, load);
	return budget;
}

__u64 steady_share_ns(const struct steady_params *params, __u64 time_ns)
{
	return steady_scale(time_ns, params->share_percent, 100);
}

__u64 steady_usable_ns(const struct steady_params *params, __u64 time_ns)
{
	return time_ns - steady_share_ns(params, time_ns);
}

struct steady_verdict steady_cost_verdict(const struct steady_params *params,
					  const struct steady_cost *cost)
{
	return (struct steady_verdict){
		.time_ns = cost->time_ns,
		.buffer_bytes = cost->memory,
		.io_bytes = cost->io_bytes,
		.period_ns = params->cycle_ns << cost->shift,
		.loss_ns = cost->loss_ns,
	};
}
