// SPDX-License-Identifier: GPL-2.0
/*
 * The list of reservations, and their costs.
 */
#include "reservation.h"
#include "period.h"

struct steady_cost steady_reservation_cost(const struct steady_params *params,
					   const struct steady_reservation *reservation,
					   unsigned int shift)
{
	struct steady_demand demand = reservation->demand;

	demand.shift = shift;
	return steady_stream_cost(params, &reservation->layout, &demand);
}

static __u64 price_paid(const struct steady_reservation *reservation)
{
	return reservation->cost.shift ?
		       steady_period_price(&reservation->demand, reservation->cost.shift) :
		       0;
}

static void note_price(struct steady_top_price *top, __u64 price)
{
	if (price > top->price)
		*top = (struct steady_top_price){ .price = price };
	top->reservations += price && price == top->price;
}

/* The list is searched only when the last reservation of the highest price has gone. */
static void forget_price(struct steady_admission *admission,
			 const struct steady_reservation *reservation)
{
	struct steady_top_price *top = &admission->top_prices[reservation->demand.writes];
	const struct steady_reservation *other;

	if (!top->price || price_paid(reservation) != top->price || --top->reservations)
		return;

	top->price = 0;
	steady_for_each_reservation(admission, other) {
		if (other != reservation && other->demand.writes == reservation->demand.writes)
			note_price(top, price_paid(other));
	}
}

static void charge(struct steady_admission *admission, struct steady_reservation *reservation)
{
	unsigned int shift = reservation->demand.shift;
	struct steady_domain *domain;

	reservation->cost = steady_reservation_cost(&admission->params, reservation, shift);
	if (shift)
		reservation->halved =
			steady_reservation_cost(&admission->params, reservation, shift - 1);
	reservation->wait = steady_min(reservation->wait, 1U << shift);
	steady_load_add(&admission->load, &reservation->cost);
	if (reservation->quota)
		reservation->quota->time_ns += reservation->cost.time_ns;
	steady_for_each_domain(domain, reservation->domain)
		domain->memory += reservation->cost.memory;

	if (!reservation->changed) {
		reservation->changed = true;
		reservation->next_changed = admission->changes;
		admission->changes = reservation;
	}
}

static void refund(struct steady_admission *admission, const struct steady_reservation *reservation)
{
	struct steady_domain *domain;

	steady_for_each_domain(domain, reservation->domain)
		domain->memory -= reservation->cost.memory;
	steady_load_remove(&admission->load, &reservation->cost);
	if (reservation->quota)
		reservation->quota->time_ns -= reservation->cost.time_ns;
}

/* Rates of one rank are too close for their order to matter, so a newcomer needs no search. */
static unsigned int rank_of(const struct steady_reservation *reservation)
{
	__u64 rate = steady_charged_rate(&reservation->demand);
	unsigned int rank = 0;

	for (; rate >> (STEADY_RANK_BITS + 1); rate >>= 1)
		rank += 1U << STEADY_RANK_BITS;
	return rank + rate;
}

void steady_reservation_enter(struct steady_admission *admission,
			      struct steady_reservation *reservation)
{
	unsigned int rank = rank_of(reservation), above = rank + 1;

	while (above < STEADY_RANKS && !admission->rank_ends[above])
		above++;

	reservation->previous = above < STEADY_RANKS ? admission->rank_ends[above] : NULL;
	reservation->link = reservation->previous ? &reservation->previous->next :
						    &admission->reservations;
	reservation->next = *reservation->link;
	if (reservation->next) {
		reservation->next->link = &reservation->next;
		reservation->next->previous = reservation;
	}
	*reservation->link = reservation;
	if (!admission->rank_ends[rank])
		admission->rank_ends[rank] = reservation;

	charge(admission, reservation);
	note_price(&admission->top_prices[reservation->demand.writes], price_paid(reservation));
}

void steady_reservation_claim(struct steady_reservation *reservation, __u64 memory)
{
	reservation->claim = memory;
	if (reservation->quota) {
		reservation->quota->streams++;
		reservation->quota->memory += memory;
	}
}

void steady_reservation_leave(struct steady_admission *admission,
			      struct steady_reservation *reservation)
{
	struct steady_reservation *previous = reservation->previous;
	unsigned int rank = rank_of(reservation);

	if (admission->rank_ends[rank] == reservation)
		admission->rank_ends[rank] = previous && rank_of(previous) == rank ? previous :
										     NULL;
	*reservation->link = reservation->next;
	if (reservation->next) {
		reservation->next->link = reservation->link;
		reservation->next->previous = previous;
	}
	reservation->link = NULL;

	forget_price(admission, reservation);
	refund(admission, reservation);
	if (reservation->quota) {
		reservation->quota->streams--;
		reservation->quota->memory -= reservation->claim;
	}

	for (struct steady_reservation **link = &admission->changes; reservation->changed;
	     link = &(*link)->next_changed) {
		if (*link == reservation) {
			*link = reservation->next_changed;
			reservation->changed = false;
			break;
		}
	}
}

void steady_reservation_set_shift(struct steady_admission *admission,
				  struct steady_reservation *reservation, unsigned int shift)
{
	bool changes = shift != reservation->demand.shift;

	admission->steps.combines += steady_excess(shift, reservation->demand.shift);
	admission->steps.splits += steady_excess(reservation->demand.shift, shift);

	if (changes)
		forget_price(admission, reservation);
	refund(admission, reservation);
	reservation->demand.shift = shift;
	charge(admission, reservation);
	if (changes)
		note_price(&admission->top_prices[reservation->demand.writes],
			   price_paid(reservation));
}

bool steady_reservations_fit_domains(const struct steady_admission *admission, __u64 cycle_ns,
				     bool optional)
{
	const struct steady_reservation *reservation;
	const struct steady_domain *domain;

	if (cycle_ns <= admission->params.cycle_ns)
		return true;

	/* This takes all of a domain's reservations to be on this disk. */
	steady_for_each_reservation(admission, reservation) {
		steady_for_each_domain(domain, reservation->domain) {
			if (steady_scale(domain->memory, cycle_ns, admission->params.cycle_ns) >
			    steady_domain_limit(domain, optional))
				return false;
		}
	}
	return true;
}

bool steady_reservations_try(const struct steady_admission *admission,
			     const struct steady_params *params, unsigned int shift_max,
			     struct steady_load *load)
{
	const struct steady_reservation *reservation;

	/* A direct stream's program has been told the period. */
	if (admission->load.pins && params->cycle_ns != admission->params.cycle_ns)
		return false;

	steady_for_each_reservation(admission, reservation) {
		struct steady_demand demand = reservation->demand;
		struct steady_cost cost;

		demand.shift = steady_min(demand.shift, shift_max);
		cost = steady_stream_cost(params, &reservation->layout, &demand);
		if ((cost.tight && cost.shift) || !steady_loss_is_reachable(params, &demand))
			return false;

		steady_load_remove(load, &reservation->cost);
		steady_load_add(load, &cost);
	}
	return true;
}

void steady_reservations_recost(struct steady_admission *admission,
				const struct steady_params *params, unsigned int shift_max,
				unsigned int cycles)
{
	bool longer = params->cycle_ns > admission->params.cycle_ns;
	struct steady_reservation *reservation;

	admission->params = *params;

	/* Otherwise each reservation's split could start a search for the next highest price. */
	for (unsigned int writes = 0; !shift_max && writes < 2; writes++)
		admission->top_prices[writes] = (struct steady_top_price){ 0 };
	steady_for_each_reservation(admission, reservation)
		steady_reservation_set_shift(admission, reservation,
					     steady_min(reservation->demand.shift, shift_max));

	if (!admission->reservations || params->cycle_ns <= admission->length_ns) {
		admission->length_ns = params->cycle_ns;
		admission->filling = 0;
	} else if (longer) {
		admission->filling = cycles + (1U << steady_longest_shift(admission->load.periods));
	}
}

/*
 * A schedule that leaves or is suspended may uncover another's peaks, and make the
 * sums ask for more than was admitted. The read-ahead that carried both is enough.
 */
void steady_update_budget(struct steady_admission *admission, const struct steady_env *env)
{
	struct steady_budget budget = steady_load_budget(&admission->params, &admission->load);
	__u64 allowed = steady_max(steady_memory_allowed(env), admission->load.memory);

	if (budget.memory > allowed) {
		budget.memory = allowed;
		budget.read_ahead_ns =
			steady_min(budget.read_ahead_ns, admission->budget.read_ahead_ns);
	}
	admission->budget = budget;
}

void steady_sum_schedules(struct steady_admission *admission, const struct steady_env *env)
{
	steady_demand_table_sum(admission->demand_table, NULL, env->now_ns, env->ahead_ns,
				&admission->load.peaks);
	steady_update_budget(admission, env);
}

void steady_model_suspend(struct steady_admission *admission, const struct steady_env *env,
			  struct steady_reservation *reservation)
{
	if (!reservation->table_entry.in_table)
		return;

	steady_demand_table_remove(admission->demand_table, &reservation->table_entry, env->now_ns);
	steady_sum_schedules(admission, env);
}
