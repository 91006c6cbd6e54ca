// SPDX-License-Identifier: GPL-2.0
/*
 * Admission's decision: whether a stream fits, and what must give way for it.
 *
 * Disk time cannot be made on demand, but memory can. These are tried in order:
 *
 *   1. each period that the stream may have, beginning with that of its like,
 *      and with as many others split as it takes, except those whose periods are cheap
 *   2. a shorter cycle
 *   3. every stream split, and the cycle as short as it then takes
 */
#include "judge.h"
#include "reservation.h"
#include "period.h"
#include "quota.h"

/* With starts that will take this part of a cycle, a newcomer gets no long buffer to fill. */
#define BACKLOG_DIVISOR	2

/* Nor does it get the longest while starts have been taking this part. */
#define CROWD_DIVISOR	8

/**
 * struct steady_candidate - a stream that asks to join
 * @admission: without it
 * @env: the world
 * @layout: of its file
 * @quota: of its user, or NULL
 * @domain: of its buffer, or NULL
 * @peaks: the demand table's, with its schedule if it has one
 * @price: the highest that has been paid for the period of a stream of its direction
 * @shift_max: of its period
 * @pins_cycle: its program has been told the period already
 */
struct steady_candidate {
	const struct steady_admission *admission;
	const struct steady_env *env;
	const struct steady_layout *layout;
	const struct steady_quota *quota;
	const struct steady_domain *domain;
	const struct steady_peaks *peaks;
	__u64 price;
	unsigned int shift_max;
	bool pins_cycle;
};

/**
 * struct steady_offer - a way to admit it, or why there is none
 * @verdict: without a rate_fit
 * @shift: of its period
 * @splits: how many others are split first
 * @cycle_ns: if not 0, all others are costed again for this cycle
 * @shift_max: and with no longer period than this
 */
struct steady_offer {
	struct steady_verdict verdict;
	unsigned int shift;
	unsigned int splits;
	__u64 cycle_ns;
	unsigned int shift_max;
};

static struct steady_candidate candidate_of(const struct steady_admission *admission,
					    const struct steady_env *env,
					    const struct steady_reservation *reservation,
					    bool writes)
{
	struct steady_candidate candidate = {
		.admission = admission,
		.env = env,
		.layout = &reservation->layout,
		.quota = reservation->quota,
		.domain = reservation->domain,
		.peaks = &admission->load.peaks,
		.price = admission->top_prices[writes].price,
	};

	candidate.shift_max = STEADY_PERIODS - 1;
	if (!writes && env->backlog_ns > admission->length_ns / BACKLOG_DIVISOR)
		candidate.shift_max = 0;
	else if (!writes && env->starts_ns > admission->length_ns / CROWD_DIVISOR)
		candidate.shift_max--;
	return candidate;
}

static void load_with(struct steady_load *load, const struct steady_candidate *candidate,
		      const struct steady_cost *cost)
{
	*load = candidate->admission->load;
	load->peaks = *candidate->peaks;
	steady_load_add(load, cost);
}

static enum steady_refusal check_fit(const struct steady_candidate *candidate,
				     const struct steady_params *params,
				     const struct steady_load *load, struct steady_budget *budget)
{
	__u64 length = params->cycle_ns;

	if (params->adaptive)
		length = steady_min(length, candidate->admission->length_ns);

	*budget = steady_load_budget(params, load);
	if (!steady_time_fits(params, budget, length))
		return STEADY_REFUSAL_DISK_TIME;
	if (budget->memory > steady_memory_allowed(candidate->env))
		return STEADY_REFUSAL_MEMORY;
	return STEADY_REFUSAL_NONE;
}

/*
 * Whether the user and the domain may have a stream of @demand at @cost, with which the disk has
 * @load.
 */
static enum steady_refusal check_quota(const struct steady_candidate *candidate,
				       const struct steady_params *params,
				       const struct steady_demand *demand,
				       const struct steady_cost *cost,
				       const struct steady_load *load,
				       const struct steady_budget *budget)
{
	const struct steady_admission *admission = candidate->admission;
	__u64 claim;

	if (!steady_domain_has_room(candidate->domain, cost->memory, cost->shift))
		return STEADY_REFUSAL_CGROUP_MEMORY;
	if (!candidate->quota)
		return STEADY_REFUSAL_NONE;
	if (!steady_quota_has_time(candidate->quota, params, cost, load, budget))
		return STEADY_REFUSAL_USER_TIME;

	claim = steady_quota_claim(admission, demand);
	if (demand->scheduled)
		claim += steady_excess(steady_peak_memory(budget, load),
				       steady_peak_memory(&admission->budget, &admission->load));
	if (!steady_quota_has_memory(candidate->quota, candidate->env, claim))
		return STEADY_REFUSAL_USER_MEMORY;
	return STEADY_REFUSAL_NONE;
}

/* Splits others in @load until its memory fits. Returns how many, or 0 if that is no use. */
static unsigned int make_room(const struct steady_candidate *candidate, struct steady_load *load,
			      struct steady_budget *budget)
{
	struct steady_splitter splitter = steady_splitter_begin(candidate->admission);
	__u64 allowed = steady_memory_allowed(candidate->env);
	enum steady_refusal refusal = STEADY_REFUSAL_MEMORY;
	__u64 cheap = candidate->pins_cycle ? 0 : steady_cheap_price(candidate->admission);
	unsigned int splits = 0;

	while (refusal == STEADY_REFUSAL_MEMORY) {
		__u64 goal = steady_excess(load->memory, budget->memory - allowed);

		do {
			const struct steady_reservation *reservation =
				steady_splitter_next(&splitter);

			if (!reservation || steady_period_price(&reservation->demand,
								reservation->halved.shift) < cheap)
				return 0;
			steady_load_remove(load, &reservation->cost);
			steady_load_add(load, &reservation->halved);
			splits++;
		} while (load->memory > goal);
		refusal = check_fit(candidate, &candidate->admission->params, load, budget);
	}
	return refusal ? 0 : splits;
}

static struct steady_offer offer_period(const struct steady_candidate *candidate,
					const struct steady_demand *demand,
					const struct steady_cost *cost)
{
	const struct steady_admission *admission = candidate->admission;
	struct steady_offer offer = {
		.verdict = steady_cost_verdict(&admission->params, cost),
		.shift = cost->shift,
	};
	struct steady_budget budget;
	struct steady_load load;

	load_with(&load, candidate, cost);
	offer.verdict.refusal = check_fit(candidate, &admission->params, &load, &budget);
	offer.verdict.time_ns = steady_max(
		cost->time_ns, steady_excess(budget.reserved_ns, admission->budget.reserved_ns));
	if (cost->scheduled)
		offer.verdict.buffer_bytes = steady_max(
			cost->memory, steady_excess(budget.memory, admission->budget.memory));

	if (offer.verdict.refusal == STEADY_REFUSAL_MEMORY) {
		offer.splits = make_room(candidate, &load, &budget);
		if (offer.splits)
			offer.verdict.refusal = STEADY_REFUSAL_NONE;
	}
	if (!offer.verdict.refusal)
		offer.verdict.refusal =
			check_quota(candidate, &admission->params, demand, cost, &load, &budget);
	return offer;
}

/* The first way. A refusal is for memory if more of it would have helped. */
static struct steady_offer offer_any_period(const struct steady_candidate *candidate,
					    struct steady_demand demand)
{
	const struct steady_admission *admission = candidate->admission;
	struct steady_cost costs[STEADY_PERIODS];
	struct steady_offer first, offer;
	unsigned int count = 0, like = 0;

	do {
		demand.shift = count;
		costs[count] = steady_stream_cost(&admission->params, candidate->layout, &demand);
		if (steady_period_price(&demand, count) <= candidate->price)
			like = count;
	} while (count++ < candidate->shift_max &&
		 steady_period_may_double(admission, &demand, &costs[demand.shift]));

	first = offer_period(candidate, &demand, &costs[like]);
	demand.shift = 0;
	if (!steady_loss_is_reachable(&admission->params, &demand)) {
		first.verdict.refusal = STEADY_REFUSAL_DISK_TIME;
		return first;
	}

	for (unsigned int shift = 0; first.verdict.refusal && shift < count; shift++) {
		if (shift == like)
			continue;
		offer = offer_period(candidate, &demand, &costs[shift]);
		if (offer.verdict.refusal != STEADY_REFUSAL_DISK_TIME)
			first = offer;
	}
	return first;
}

/* The second or third way. Fills @offer only if it admits. */
static bool offer_cycle(const struct steady_candidate *candidate, struct steady_demand demand,
			unsigned int shift_max, struct steady_offer *offer)
{
	const struct steady_admission *admission = candidate->admission;
	struct steady_params params = admission->params;
	struct steady_budget budget;
	struct steady_cost cost;
	struct steady_load load;

	demand.shift = steady_min(offer->shift, shift_max);
	cost = steady_stream_cost(&params, candidate->layout, &demand);
	load_with(&load, candidate, &cost);
	if (!shift_max && !steady_reservations_try(admission, &params, 0, &load))
		return false;

	params.cycle_ns =
		steady_cycle_for_memory_ns(&params, &load, steady_memory_allowed(candidate->env));
	params.cycle_ns = steady_min(params.cycle_ns, admission->length_ns);
	if (offer->verdict.refusal == STEADY_REFUSAL_CGROUP_MEMORY)
		params.cycle_ns = steady_min(params.cycle_ns, admission->rest_ns);
	if (params.cycle_ns < steady_min(params.cycle_min_ns, admission->length_ns))
		return false;

	cost = steady_stream_cost(&params, candidate->layout, &demand);
	load_with(&load, candidate, &cost);
	if (!steady_loss_is_reachable(&params, &demand) ||
	    !steady_reservations_try(admission, &params, shift_max, &load) ||
	    check_fit(candidate, &params, &load, &budget) ||
	    check_quota(candidate, &params, &demand, &cost, &load, &budget))
		return false;

	*offer = (struct steady_offer){
		.verdict = steady_cost_verdict(&params, &cost),
		.shift = demand.shift,
		.cycle_ns = params.cycle_ns,
		.shift_max = shift_max,
	};
	return true;
}

static bool is_admitted(const struct steady_candidate *candidate, struct steady_demand demand)
{
	return !offer_any_period(candidate, demand).verdict.refusal;
}

/* The tightest bound with which @demand is admitted. It is with the disk's own, @fits_ns. */
static __u64 loss_fit(const struct steady_candidate *candidate, struct steady_demand demand,
		      __u64 fits_ns)
{
	__u64 fits = steady_div(fits_ns, STEADY_NS_PER_MS), refused = 0;

	while (fits - refused > 1) {
		__u64 ms = (fits + refused) >> 1;

		demand.loss_ns = ms * STEADY_NS_PER_MS;
		if (is_admitted(candidate, demand))
			fits = ms;
		else
			refused = ms;
	}
	return fits * STEADY_NS_PER_MS;
}

static enum steady_refusal count_streams(const struct steady_candidate *candidate)
{
	const struct steady_admission *admission = candidate->admission;

	if (admission->load.streams >= STEADY_STREAMS_MAX)
		return STEADY_REFUSAL_STREAMS;
	if (candidate->quota && candidate->quota->streams >= admission->params.user_streams)
		return STEADY_REFUSAL_USER_STREAMS;
	return STEADY_REFUSAL_NONE;
}

static __u64 rate_fit(struct steady_candidate candidate, const struct steady_demand *demand,
		      bool refused_it)
{
	struct steady_demand trial = {
		.writes = demand->writes,
		.direct = demand->direct,
		.loss_ns = demand->loss_ns,
		.is_secondary = demand->is_secondary,
		.lag_ns = demand->lag_ns,
		.lead_ns = demand->lead_ns,
	};
	__u64 fits = 0, refused = STEADY_RATE_MAX + 1;

	if (refused_it && !demand->scheduled)
		refused = demand->rate;

	candidate.peaks = &candidate.admission->load.peaks;
	while (refused - fits > 1) {
		trial.rate = fits + ((refused - fits) >> 1);
		if (is_admitted(&candidate, trial))
			fits = trial.rate;
		else
			refused = trial.rate;
	}
	return fits;
}

static struct steady_offer judge(const struct steady_candidate *candidate,
				 const struct steady_demand *demand)
{
	const struct steady_admission *admission = candidate->admission;
	struct steady_offer offer = { .verdict.refusal = count_streams(candidate) };
	struct steady_demand loose = *demand;
	struct steady_verdict usual;

	if (offer.verdict.refusal)
		return offer;

	/* A cycle that is still being stretched is short of time, and that can be called off. */
	offer = offer_any_period(candidate, *demand);
	if (offer.verdict.refusal && admission->params.adaptive && !candidate->pins_cycle &&
	    (offer.verdict.refusal == STEADY_REFUSAL_MEMORY ||
	     offer.verdict.refusal == STEADY_REFUSAL_CGROUP_MEMORY || admission->filling) &&
	    !offer_cycle(candidate, *demand, STEADY_PERIODS - 1, &offer))
		offer_cycle(candidate, *demand, 0, &offer);
	if (!offer.verdict.refusal)
		return offer;

	if (demand->loss_ns) {
		loose.loss_ns = 0;
		usual = offer_any_period(candidate, loose).verdict;
		if (!usual.refusal) {
			offer.verdict.refusal = STEADY_REFUSAL_LOSS_BOUND;
			offer.verdict.loss_ns = loss_fit(candidate, *demand, usual.loss_ns);
		}
	}
	offer.verdict.rate_fit = rate_fit(*candidate, demand, true);
	return offer;
}

static void give_way(struct steady_admission *admission, const struct steady_offer *offer)
{
	struct steady_splitter splitter = steady_splitter_begin(admission);
	struct steady_params params = admission->params;
	struct steady_reservation *chain = NULL;

	/* All are found first: one that had been split would be found again. */
	for (unsigned int i = 0; i < offer->splits; i++) {
		struct steady_reservation *reservation = steady_splitter_next(&splitter);

		reservation->chain = chain;
		chain = reservation;
	}
	for (; chain; chain = chain->chain)
		steady_reservation_set_shift(admission, chain, chain->halved.shift);

	if (offer->cycle_ns) {
		admission->steps.shrinks += offer->cycle_ns < params.cycle_ns;
		params.cycle_ns = offer->cycle_ns;
		steady_reservations_recost(admission, &params, offer->shift_max, 0);
	}
}

static void accept(struct steady_admission *admission, const struct steady_env *env,
		   struct steady_reservation *reservation, const struct steady_offer *offer)
{
	__u64 before = steady_peak_memory(&admission->budget, &admission->load), peaks = 0;

	give_way(admission, offer);
	reservation->demand.shift = offer->shift;
	steady_reservation_enter(admission, reservation);
	steady_update_budget(admission, env);

	if (reservation->demand.scheduled)
		peaks = steady_excess(steady_peak_memory(&admission->budget, &admission->load),
				      before);
	steady_reservation_claim(reservation,
				 steady_quota_claim(admission, &reservation->demand) + peaks);
}

/* Places @table_entry, and has @candidate judged with it in the demand table. */
static void add_schedule(struct steady_candidate *candidate, struct steady_table_entry *table_entry,
			 struct steady_peaks *peaks)
{
	const struct steady_env *env = candidate->env;
	const struct steady_admission *admission = candidate->admission;

	if (!table_entry->schedule)
		return;

	steady_table_entry_price(table_entry, &admission->params, candidate->layout);
	steady_table_entry_place(table_entry, table_entry->offset, env->now_ns);
	steady_demand_table_sum(admission->demand_table, table_entry, env->now_ns, env->ahead_ns,
				peaks);
	candidate->peaks = peaks;
}

static void add_to_table(struct steady_admission *admission,
			 const struct steady_candidate *candidate,
			 struct steady_table_entry *table_entry)
{
	if (!table_entry->schedule)
		return;

	steady_demand_table_add(admission->demand_table, table_entry, candidate->env->now_ns);
	admission->load.peaks = *candidate->peaks;
}

/* A reservation's demand, which for a schedule follows from that. */
static struct steady_demand demand_of(const struct steady_reservation *reservation)
{
	const struct steady_schedule *schedule = reservation->table_entry.schedule;

	if (!schedule)
		return reservation->demand;
	return (struct steady_demand){
		.rate = schedule->peak_rate,
		.mean_rate = schedule->mean_rate,
		.scheduled = true,
		.bursts = schedule->bursts,
		.piece_bytes = steady_schedule_piece_bytes(schedule),
	};
}

struct steady_verdict steady_model_query(const struct steady_admission *admission,
					 const struct steady_env *env,
					 const struct steady_reservation *reservation)
{
	struct steady_demand demand = demand_of(reservation);
	struct steady_candidate candidate =
		candidate_of(admission, env, reservation, demand.writes);
	struct steady_table_entry table_entry = reservation->table_entry;
	struct steady_verdict verdict;
	struct steady_peaks peaks;

	add_schedule(&candidate, &table_entry, &peaks);
	verdict = judge(&candidate, &demand).verdict;
	if (!verdict.refusal)
		verdict.rate_fit = steady_max(rate_fit(candidate, &demand, false),
					      demand.mean_rate ? 0 : demand.rate);
	return verdict;
}

struct steady_verdict steady_model_admit(struct steady_admission *admission,
					 const struct steady_env *env,
					 struct steady_reservation *reservation)
{
	struct steady_demand demand = demand_of(reservation);
	struct steady_candidate candidate =
		candidate_of(admission, env, reservation, demand.writes);
	struct steady_peaks peaks;
	struct steady_offer offer;

	add_schedule(&candidate, &reservation->table_entry, &peaks);
	offer = judge(&candidate, &demand);
	if (offer.verdict.refusal)
		return offer.verdict;

	reservation->demand = demand;
	reservation->picked = false;
	reservation->wait = 1 + admission->arrivals++ % (1U << offer.shift);
	add_to_table(admission, &candidate, &reservation->table_entry);
	accept(admission, env, reservation, &offer);
	return offer.verdict;
}

/* Takes @reservation out, to be judged again. Its period may shorten, which is safe at any time. */
static struct steady_candidate candidate_again(struct steady_admission *admission,
					       const struct steady_env *env,
					       struct steady_reservation *reservation,
					       const struct steady_layout *layout)
{
	steady_reservation_leave(admission, reservation);
	steady_update_budget(admission, env);
	return (struct steady_candidate){
		.admission = admission,
		.env = env,
		.layout = layout,
		.quota = reservation->quota,
		.domain = reservation->domain,
		.peaks = &admission->load.peaks,
		.price = ~0ULL,
		.shift_max = reservation->demand.shift,
		.pins_cycle = reservation->cost.pins_cycle,
	};
}

struct steady_verdict steady_model_modify(struct steady_admission *admission,
					  const struct steady_env *env,
					  struct steady_reservation *reservation,
					  const struct steady_demand *demand,
					  const struct steady_layout *layout)
{
	struct steady_candidate candidate = candidate_again(admission, env, reservation, layout);
	struct steady_offer offer = { .shift = reservation->demand.shift };
	struct steady_demand same_period = *demand;
	struct steady_cost cost;

	same_period.shift = offer.shift;
	cost = steady_stream_cost(&admission->params, layout, &same_period);
	if ((cost.time_ns <= reservation->cost.time_ns &&
	     cost.memory <= reservation->cost.memory) ||
	    (layout == &reservation->layout && demand->loss_ns == reservation->demand.loss_ns &&
	     steady_demand_is_within(demand, &reservation->demand))) {
		offer.verdict = offer_period(&candidate, demand, &cost).verdict;
		offer.verdict.refusal = STEADY_REFUSAL_NONE;
	} else {
		offer = judge(&candidate, demand);
	}

	if (offer.verdict.refusal) {
		offer.shift = reservation->demand.shift;
	} else {
		reservation->demand = *demand;
		reservation->layout = *layout;
	}
	accept(admission, env, reservation, &offer);
	return offer.verdict;
}

struct steady_verdict steady_model_replan(struct steady_admission *admission,
					  const struct steady_env *env,
					  struct steady_reservation *reservation,
					  const struct steady_schedule *schedule, __u64 offset,
					  const struct steady_layout *layout)
{
	struct steady_demand demand = reservation->demand;
	struct steady_table_entry table_entry = reservation->table_entry;
	struct steady_candidate candidate;
	bool was_in_table = table_entry.in_table;
	struct steady_peaks peaks;
	struct steady_offer offer;

	steady_model_suspend(admission, env, reservation);
	candidate = candidate_again(admission, env, reservation, layout);
	demand.rate = schedule->peak_rate;
	demand.mean_rate = schedule->mean_rate;
	demand.piece_bytes = steady_schedule_piece_bytes(schedule);
	table_entry.schedule = schedule;
	table_entry.offset = offset;
	add_schedule(&candidate, &table_entry, &peaks);
	offer = judge(&candidate, &demand);

	if (!offer.verdict.refusal) {
		reservation->demand = demand;
		reservation->layout = *layout;
		reservation->table_entry = table_entry;
		add_to_table(admission, &candidate, &reservation->table_entry);
	} else {
		offer.shift = reservation->demand.shift;
		if (was_in_table) {
			steady_demand_table_add(admission->demand_table, &reservation->table_entry,
						env->now_ns);
			steady_demand_table_sum(admission->demand_table, NULL, env->now_ns,
						env->ahead_ns, &admission->load.peaks);
		}
	}
	accept(admission, env, reservation, &offer);
	return offer.verdict;
}

struct steady_verdict steady_model_reschedule(struct steady_admission *admission,
					      const struct steady_env *env,
					      struct steady_reservation *reservation, __u64 offset)
{
	return steady_model_replan(admission, env, reservation, reservation->table_entry.schedule,
				   offset, &reservation->layout);
}
