// SPDX-License-Identifier: GPL-2.0
/*
 * The list of members, and their costs.
 */
#include "reservation.h"
#include "period.h"

struct steady_cost steady_member_cost(const struct steady_terms *terms,
				      const struct steady_member *member, unsigned int shift)
{
	struct steady_demand demand = member->demand;

	demand.shift = shift;
	return steady_stream_cost(terms, &member->layout, &demand);
}

static __u64 price_paid(const struct steady_member *member)
{
	return member->cost.shift ? steady_period_price(&member->demand, member->cost.shift) : 0;
}

static void add_bid(struct steady_bid *bid, __u64 price)
{
	if (price > bid->price)
		*bid = (struct steady_bid){ .price = price };
	bid->members += price && price == bid->price;
}

/* The list is searched only when the last member of the highest price has gone. */
static void withdraw_bid(struct steady_books *books, const struct steady_member *member)
{
	struct steady_bid *bid = &books->bids[member->demand.writes];
	const struct steady_member *other;

	if (!bid->price || price_paid(member) != bid->price || --bid->members)
		return;

	bid->price = 0;
	steady_for_each_member(books, other) {
		if (other != member && other->demand.writes == member->demand.writes)
			add_bid(bid, price_paid(other));
	}
}

static void charge(struct steady_books *books, struct steady_member *member)
{
	unsigned int shift = member->demand.shift;
	struct steady_domain *domain;

	member->cost = steady_member_cost(&books->terms, member, shift);
	if (shift)
		member->halved = steady_member_cost(&books->terms, member, shift - 1);
	member->wait = steady_min(member->wait, 1U << shift);
	steady_load_add(&books->load, &member->cost);
	if (member->quota)
		member->quota->time_ns += member->cost.time_ns;
	steady_for_each_domain(domain, member->domain)
		domain->memory += member->cost.memory;

	if (!member->changed) {
		member->changed = true;
		member->next_changed = books->changes;
		books->changes = member;
	}
}

static void refund(struct steady_books *books, const struct steady_member *member)
{
	struct steady_domain *domain;

	steady_for_each_domain(domain, member->domain)
		domain->memory -= member->cost.memory;
	steady_load_remove(&books->load, &member->cost);
	if (member->quota)
		member->quota->time_ns -= member->cost.time_ns;
}

/* Rates of one rank are too close for their order to matter, so a newcomer needs no search. */
static unsigned int rank_of(const struct steady_member *member)
{
	__u64 rate = steady_charged_rate(&member->demand);
	unsigned int rank = 0;

	for (; rate >> (STEADY_RANK_BITS + 1); rate >>= 1)
		rank += 1U << STEADY_RANK_BITS;
	return rank + rate;
}

void steady_member_enter(struct steady_books *books, struct steady_member *member)
{
	unsigned int rank = rank_of(member), above = rank + 1;

	while (above < STEADY_RANKS && !books->rank_ends[above])
		above++;

	member->previous = above < STEADY_RANKS ? books->rank_ends[above] : NULL;
	member->link = member->previous ? &member->previous->next : &books->members;
	member->next = *member->link;
	if (member->next) {
		member->next->link = &member->next;
		member->next->previous = member;
	}
	*member->link = member;
	if (!books->rank_ends[rank])
		books->rank_ends[rank] = member;

	charge(books, member);
	add_bid(&books->bids[member->demand.writes], price_paid(member));
}

void steady_member_claim(struct steady_member *member, __u64 memory)
{
	member->claim = memory;
	if (member->quota) {
		member->quota->streams++;
		member->quota->memory += memory;
	}
}

void steady_member_leave(struct steady_books *books, struct steady_member *member)
{
	struct steady_member *previous = member->previous;
	unsigned int rank = rank_of(member);

	if (books->rank_ends[rank] == member)
		books->rank_ends[rank] = previous && rank_of(previous) == rank ? previous : NULL;
	*member->link = member->next;
	if (member->next) {
		member->next->link = member->link;
		member->next->previous = previous;
	}
	member->link = NULL;

	withdraw_bid(books, member);
	refund(books, member);
	if (member->quota) {
		member->quota->streams--;
		member->quota->memory -= member->claim;
	}

	for (struct steady_member **link = &books->changes; member->changed;
	     link = &(*link)->next_changed) {
		if (*link == member) {
			*link = member->next_changed;
			member->changed = false;
			break;
		}
	}
}

void steady_member_set_shift(struct steady_books *books, struct steady_member *member,
			     unsigned int shift)
{
	bool changes = shift != member->demand.shift;

	books->steps.combines += steady_excess(shift, member->demand.shift);
	books->steps.splits += steady_excess(member->demand.shift, shift);

	if (changes)
		withdraw_bid(books, member);
	refund(books, member);
	member->demand.shift = shift;
	charge(books, member);
	if (changes)
		add_bid(&books->bids[member->demand.writes], price_paid(member));
}

bool steady_members_fit_domains(const struct steady_books *books, __u64 cycle_ns, bool luxury)
{
	const struct steady_member *member;
	const struct steady_domain *domain;

	if (cycle_ns <= books->terms.cycle_ns)
		return true;

	/* This takes all of a domain's members to be on this disk. */
	steady_for_each_member(books, member) {
		steady_for_each_domain(domain, member->domain) {
			if (steady_scale(domain->memory, cycle_ns, books->terms.cycle_ns) >
			    steady_domain_limit(domain, luxury))
				return false;
		}
	}
	return true;
}

bool steady_members_try(const struct steady_books *books, const struct steady_terms *terms,
			unsigned int shift_max, struct steady_load *load)
{
	const struct steady_member *member;

	/* A direct stream's program has been told the period. */
	if (books->load.pins && terms->cycle_ns != books->terms.cycle_ns)
		return false;

	steady_for_each_member(books, member) {
		struct steady_demand demand = member->demand;
		struct steady_cost cost;

		demand.shift = steady_min(demand.shift, shift_max);
		cost = steady_stream_cost(terms, &member->layout, &demand);
		if ((cost.tight && cost.shift) || !steady_loss_is_reachable(terms, &demand))
			return false;

		steady_load_remove(load, &member->cost);
		steady_load_add(load, &cost);
	}
	return true;
}

void steady_members_recost(struct steady_books *books, const struct steady_terms *terms,
			   unsigned int shift_max, unsigned int cycles)
{
	bool longer = terms->cycle_ns > books->terms.cycle_ns;
	struct steady_member *member;

	books->terms = *terms;

	/* Otherwise each member's split could start a search for the next highest bid. */
	for (unsigned int writes = 0; !shift_max && writes < 2; writes++)
		books->bids[writes] = (struct steady_bid){ 0 };
	steady_for_each_member(books, member)
		steady_member_set_shift(books, member, steady_min(member->demand.shift, shift_max));

	if (!books->members || terms->cycle_ns <= books->length_ns) {
		books->length_ns = terms->cycle_ns;
		books->filling = 0;
	} else if (longer) {
		books->filling = cycles + (1U << steady_longest_shift(books->load.periods));
	}
}

/*
 * A schedule that leaves or is suspended may uncover another's peaks, and make the
 * sums ask for more than was admitted. The read-ahead that carried both is enough.
 */
void steady_members_settle(struct steady_books *books, const struct steady_scene *scene)
{
	struct steady_budget budget = steady_load_budget(&books->terms, &books->load);
	__u64 allowed = steady_max(steady_memory_allowed(scene), books->load.memory);

	if (budget.memory > allowed) {
		budget.memory = allowed;
		budget.read_ahead_ns = steady_min(budget.read_ahead_ns, books->budget.read_ahead_ns);
	}
	books->budget = budget;
}

void steady_members_survey(struct steady_books *books, const struct steady_scene *scene)
{
	steady_timetable_survey(books->timetable, NULL, scene->now_ns, scene->ahead_ns,
				&books->load.surges);
	steady_members_settle(books, scene);
}

void steady_books_suspend(struct steady_books *books, const struct steady_scene *scene,
			  struct steady_member *member)
{
	if (!member->booking.booked)
		return;

	steady_timetable_remove(books->timetable, &member->booking, scene->now_ns);
	steady_members_survey(books, scene);
}
