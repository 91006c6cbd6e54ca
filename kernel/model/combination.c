// SPDX-License-Identifier: GPL-2.0
/*
 * Combination: trading memory for disk time before either runs out.
 *
 * The two ways are not alike. Splitting a stream or shrinking the cycle is done in
 * an instant, so admission does it when a newcomer needs the memory. Combining and
 * stretching must first fill larger buffers, out of slack that a full disk no
 * longer has. So the use of memory is kept well ahead of the use of time:
 *
 *   memory in use  95% |            ______/
 *                      |          /
 *                  50% |. . . . /          . . . while best effort waits
 *                      |      /
 *                      +----+------+------+
 *                          20%    68%   100%  of the streams' part of the cycle
 *
 * No step crosses this line, and a step back stops short of it. So a steady load
 * comes to rest.
 */
#include "combination.h"
#include "reservation.h"
#include "period.h"

/* Uses are in parts of this. */
#define WHOLE		1024ULL

#define IDLE_TIME	(WHOLE / 5)
#define COMFORT_MEMORY	(WHOLE / 2)
#define AMPLE_MEMORY	(WHOLE * 95 / 100)

/* Beside other disks memory leads time by no more, so that it goes to the busiest. */
#define SHARED_LEAD	(WHOLE / 10)

/* A step back stops this far above the line; a cheap period may go up to twice as far. */
#define MARGIN_DIVISOR	32

/* A longer cycle is not worth having unless accesses take this part of the reserved time. */
#define ACCESS_DIVISOR	16

/* Bounds the work at the start of a cycle. */
#define STEPS_MAX	256

/* The cycle changes by the first of these 64ths that is allowed. */
static const __u8 stretches[] = { 128, 96, 80, 72, 68 };
static const __u8 shrinks[] = { 32, 48, 56, 60, 62, 63 };

/* The last few shrinks are worth their trouble only while memory is short. */
#define FINE_SHRINKS	2

static __u64 time_use(const struct steady_params *params, const struct steady_budget *budget)
{
	return steady_scale(budget->reserved_ns, WHOLE, steady_usable_ns(params, params->cycle_ns));
}

/* The memory that the disk should have with @budget. */
static __u64 aim(const struct steady_env *env, const struct steady_params *params,
		 const struct steady_budget *budget, bool comfort)
{
	__u64 time = steady_min(time_use(params, budget), WHOLE);
	__u64 use = steady_min(2 * steady_excess(time, IDLE_TIME), AMPLE_MEMORY);

	if (env->memory_elsewhere)
		use = steady_min(use, time + SHARED_LEAD);
	if (time > AMPLE_MEMORY)
		use = time;
	if (comfort)
		use = steady_max(use, COMFORT_MEMORY);
	return steady_excess(steady_scale(env->memory_limit, use, WHOLE), env->memory_elsewhere);
}

static bool is_well_above(__u64 memory, __u64 aim)
{
	return memory >= aim + aim / MARGIN_DIVISOR;
}

static bool memory_is_short(const struct steady_admission *admission, const struct steady_env *env)
{
	return admission->budget.memory >= steady_memory_allowed(env) * 7 / 8;
}

/*
 * The price under which a period counts as cheap. While memory is plentiful, it must be lower
 * still.
 */
static __u64 cheap_price(const struct steady_admission *admission, const struct steady_env *env)
{
	__u64 price = steady_cheap_price(admission);

	return memory_is_short(admission, env) ? price : steady_scale(price, 2, 3);
}

static bool cycle_is_allowed(const struct steady_admission *admission, const struct steady_env *env,
			     const struct steady_params *params, const struct steady_budget *budget)
{
	__u64 old = admission->params.cycle_ns, new = params->cycle_ns;
	bool comfort = env->best_effort_waits || steady_max(old, new) <= admission->rest_ns;
	__u64 wanted = aim(env, params, budget, comfort);

	/* Larger turns are taken in cycles of the old length, with some room for newcomers. */
	if (new > old)
		return budget->memory <= wanted && budget->reserved_ns - budget->margin_ns <=
							   steady_usable_ns(params, old) * 7 / 8;
	return (is_well_above(budget->memory, wanted) || old > params->cycle_max_ns) &&
	       steady_time_fits(params, budget, new);
}

/* The budget under @params, without costing each reservation again. */
static struct steady_budget guess(const struct steady_admission *admission,
				  const struct steady_params *params)
{
	__u64 old = admission->params.cycle_ns, new = params->cycle_ns;
	struct steady_budget budget = admission->budget;
	__u64 fixed = steady_min(budget.access_ns + budget.margin_ns / 2, budget.reserved_ns);
	__u64 edges = 2 * STEADY_BUFFER_EDGE * (admission->load.streams - admission->load.direct);

	budget.reserved_ns = fixed + steady_scale(budget.reserved_ns - fixed, new, old);
	budget.memory = edges + steady_scale(steady_excess(budget.memory, edges), new, old);
	return budget;
}

static __u32 count_tight(const struct steady_admission *admission,
			 const struct steady_params *params)
{
	const struct steady_reservation *reservation;
	__u32 count = 0;

	steady_for_each_reservation(admission, reservation)
		count += reservation->cost.loss_ns &&
			 reservation->cost.loss_ns <
				 steady_loss_needed_ns(params, reservation->demand.shift);
	return count;
}

static bool change_cycle(struct steady_admission *admission, const struct steady_env *env,
			 __u64 cycle_ns)
{
	struct steady_params params = admission->params;
	struct steady_load load = admission->load;
	struct steady_budget budget;

	params.cycle_ns = steady_div(cycle_ns, STEADY_NS_PER_MS) * STEADY_NS_PER_MS;
	if (params.cycle_ns == admission->params.cycle_ns || load.pins)
		return false;

	budget = guess(admission, &params);
	if (!cycle_is_allowed(admission, env, &params, &budget) ||
	    !steady_reservations_fit_domains(admission, params.cycle_ns,
					     params.cycle_ns > admission->rest_ns) ||
	    count_tight(admission, &params) > count_tight(admission, &admission->params) ||
	    !steady_reservations_try(admission, &params, STEADY_PERIODS - 1, &load))
		return false;

	budget = steady_load_budget(&params, &load);
	if (!cycle_is_allowed(admission, env, &params, &budget) ||
	    budget.memory > steady_memory_allowed(env))
		return false;

	admission->steps.stretches += params.cycle_ns > admission->params.cycle_ns;
	admission->steps.shrinks += params.cycle_ns < admission->params.cycle_ns;
	steady_reservations_recost(admission, &params, STEADY_PERIODS - 1, 0);
	admission->budget = budget;
	return true;
}

static bool stretch(struct steady_admission *admission, const struct steady_env *env)
{
	const struct steady_budget *budget = &admission->budget;
	__u64 cycle = admission->params.cycle_ns, most = admission->params.cycle_max_ns;

	if (cycle < admission->rest_ns)
		most = steady_min(most, admission->rest_ns);
	else if (budget->access_ns * ACCESS_DIVISOR < budget->reserved_ns)
		return false;
	if (admission->filling || cycle >= most)
		return false;

	for (unsigned int i = 0; i < sizeof(stretches); i++) {
		if (change_cycle(admission, env, steady_min(cycle * stretches[i] / 64, most)))
			return true;
	}
	return false;
}

static bool shrink(struct steady_admission *admission, const struct steady_env *env)
{
	unsigned int count = sizeof(shrinks) - (memory_is_short(admission, env) ? 0 : FINE_SHRINKS);
	__u64 cycle = admission->params.cycle_ns, least = admission->params.cycle_min_ns;

	if (cycle > admission->params.cycle_max_ns)
		least = admission->params.cycle_max_ns;
	else if (cycle > admission->rest_ns)
		least = steady_max(least, admission->rest_ns);
	if (cycle <= least)
		return false;

	for (unsigned int i = 0; i < count; i++) {
		if (change_cycle(admission, env, steady_max(cycle * shrinks[i] / 64, least)))
			return true;
	}
	return false;
}

static struct steady_budget budget_with(const struct steady_admission *admission,
					const struct steady_reservation *reservation,
					const struct steady_cost *cost)
{
	struct steady_load load = admission->load;

	steady_load_remove(&load, &reservation->cost);
	steady_load_add(&load, cost);
	return steady_load_budget(&admission->params, &load);
}

/* For best effort's sake, no write stream's data is kept from the disk for longer. */
static __u64 reservation_aim(const struct steady_admission *admission, const struct steady_env *env,
			     const struct steady_reservation *reservation,
			     const struct steady_budget *budget)
{
	return aim(env, &admission->params, budget,
		   env->best_effort_waits && !reservation->demand.writes);
}

/* Splits reservations whose price is at least @price. Returns whether there was one. */
static bool split(struct steady_admission *admission, const struct steady_env *env, __u64 price)
{
	struct steady_splitter splitter = steady_splitter_begin(admission);
	__u64 before = admission->steps.splits;

	for (unsigned int i = 0; i < STEPS_MAX; i++) {
		struct steady_reservation *reservation = steady_splitter_next(&splitter);
		struct steady_budget budget;

		if (!reservation ||
		    steady_period_price(&reservation->demand, reservation->halved.shift) < price)
			break;

		budget = budget_with(admission, reservation, &reservation->halved);
		if (!is_well_above(budget.memory,
				   reservation_aim(admission, env, reservation, &budget)) ||
		    !steady_time_fits(&admission->params, &budget, admission->length_ns) ||
		    budget.memory >= admission->budget.memory)
			continue;

		steady_reservation_set_shift(admission, reservation, reservation->halved.shift);
		admission->budget = budget;
	}
	return admission->steps.splits != before;
}

/* The disk time that this cycle has for filling larger buffers. */
static __u64 room_ns(const struct steady_admission *admission, const struct steady_env *env)
{
	const struct steady_budget *budget = &admission->budget;
	const struct steady_load *load = &admission->load;
	const struct steady_reservation *reservation;
	__u64 taken = budget->reserved_ns - budget->margin_ns - (load->time_ns - load->journal_ns);

	steady_for_each_reservation(admission, reservation)
		taken += reservation->picked ? reservation->cost.turn_ns : 0;

	/* Newcomers are likely to keep coming. */
	taken += env->backlog_ns + env->starts_ns;
	return steady_excess(steady_usable_ns(&admission->params, admission->length_ns), taken) *
	       3 / 4;
}

/* Chains the reservations that could be combined in their turn: for each period, slowest first. */
static void find_candidates(struct steady_admission *admission, struct steady_reservation **chains)
{
	struct steady_reservation *reservation;

	steady_for_each_reservation(admission, reservation) {
		if (reservation->picked &&
		    steady_period_may_double(admission, &reservation->demand, &reservation->cost)) {
			reservation->chain = chains[reservation->demand.shift];
			chains[reservation->demand.shift] = reservation;
		}
	}
}

static struct steady_reservation *take_cheapest(struct steady_reservation **chains)
{
	struct steady_reservation *cheapest = NULL;

	for (unsigned int shift = 0; shift < STEADY_PERIODS; shift++) {
		if (chains[shift] &&
		    (!cheapest ||
		     steady_period_price(&chains[shift]->demand, shift) <
			     steady_period_price(&cheapest->demand, cheapest->demand.shift)))
			cheapest = chains[shift];
	}

	if (cheapest)
		chains[cheapest->demand.shift] = cheapest->chain;
	return cheapest;
}

/*
 * A stream is combined in its turn, which then reads for twice as long; so it is
 * ready at once. A reservation that is far cheaper than the cycle may
 * go over the line, and a shorter cycle then pays for it.
 */
static void combine(struct steady_admission *admission, const struct steady_env *env)
{
	struct steady_reservation *chains[STEADY_PERIODS] = { NULL };
	__u64 room = room_ns(admission, env), cheap = cheap_price(admission, env);

	find_candidates(admission, chains);
	for (unsigned int i = 0; i < STEPS_MAX; i++) {
		struct steady_reservation *reservation = take_cheapest(chains);
		struct steady_budget budget;
		struct steady_cost cost;
		__u64 wanted, fill;

		if (!reservation)
			break;

		cost = steady_reservation_cost(&admission->params, reservation,
					       reservation->demand.shift + 1);
		budget = budget_with(admission, reservation, &cost);
		fill = reservation->demand.writes ?
			       0 :
			       steady_excess(cost.turn_ns, reservation->cost.turn_ns);
		wanted = reservation_aim(admission, env, reservation, &budget);
		if (steady_period_price(&reservation->demand, reservation->demand.shift) < cheap)
			wanted += 2 * (wanted / MARGIN_DIVISOR);

		if (fill > room || budget.memory > steady_min(wanted, steady_memory_allowed(env)) ||
		    budget.reserved_ns >= admission->budget.reserved_ns ||
		    !steady_domain_has_room(reservation->domain,
					    cost.memory - reservation->cost.memory, true))
			continue;

		room -= fill;
		steady_reservation_set_shift(admission, reservation, cost.shift);
		reservation->wait = 1U << cost.shift;
		admission->budget = budget;
	}
}

void steady_combination_step(struct steady_admission *admission, const struct steady_env *env)
{
	const struct steady_params *params = &admission->params;
	__u64 memory = admission->budget.memory;

	if (!params->adaptive || !admission->reservations)
		return;

	/* Back to the line by the dearest way. Only an idle disk gives up its cheap periods. */
	if (is_well_above(memory, aim(env, params, &admission->budget, false)) ||
	    params->cycle_ns > params->cycle_max_ns) {
		bool idle = !aim(env, params, &admission->budget, env->best_effort_waits);

		if (split(admission, env, steady_cycle_price(admission)) ||
		    shrink(admission, env) ||
		    split(admission, env, idle ? 0 : cheap_price(admission, env)))
			return;
	}

	if (!stretch(admission, env))
		combine(admission, env);
}

static bool has_too_much(const struct steady_admission *admission,
			 const struct steady_domain *domain, __u64 memory)
{
	return (domain ? domain->memory : admission->budget.memory) > memory;
}

/* Shortens the cycle by up to a quarter. A domain takes from the others only what was optional. */
static bool give_back_cycle(struct steady_admission *admission, const struct steady_domain *domain)
{
	__u64 least = domain ? admission->rest_ns : admission->params.cycle_min_ns;
	__u64 cycle_ms = steady_div(admission->params.cycle_ns, STEADY_NS_PER_MS);
	struct steady_params params = admission->params;
	struct steady_load load = admission->load;
	struct steady_budget budget;

	params.cycle_ns = steady_max(cycle_ms * 3 / 4 * STEADY_NS_PER_MS, least);
	if (!params.adaptive || params.cycle_ns >= admission->params.cycle_ns ||
	    !steady_reservations_try(admission, &params, STEADY_PERIODS - 1, &load))
		return false;

	budget = steady_load_budget(&params, &load);
	if (!steady_time_fits(&params, &budget, steady_min(params.cycle_ns, admission->length_ns)))
		return false;

	admission->steps.shrinks++;
	steady_reservations_recost(admission, &params, STEADY_PERIODS - 1, 0);
	admission->budget = budget;
	return true;
}

void steady_model_give_back(struct steady_admission *admission, const struct steady_env *env,
			    const struct steady_domain *domain, __u64 memory)
{
	struct steady_reservation *reservation;
	bool is_here = false;

	for (unsigned int shift = STEADY_PERIODS - 1; shift; shift--) {
		steady_for_each_reservation(admission, reservation) {
			struct steady_budget budget;

			if (!steady_domain_is_within(reservation->domain, domain))
				continue;
			is_here = true;
			if (reservation->demand.shift != shift ||
			    !has_too_much(admission, domain, memory))
				continue;

			budget = budget_with(admission, reservation, &reservation->halved);
			if (!steady_time_fits(&admission->params, &budget, admission->length_ns))
				continue;
			steady_reservation_set_shift(admission, reservation, shift - 1);
			admission->budget = budget;
		}
	}
	while (is_here && has_too_much(admission, domain, memory) &&
	       give_back_cycle(admission, domain))
		;
	steady_update_budget(admission, env);
}
