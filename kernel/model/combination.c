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

/* A step back stops this far above the line; a bargain may be bought up to twice as far. */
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

static __u64 time_use(const struct steady_terms *terms, const struct steady_budget *budget)
{
	return steady_scale(budget->reserved_ns, WHOLE, steady_usable_ns(terms, terms->cycle_ns));
}

/* The memory that the disk should have with @budget. */
static __u64 aim(const struct steady_scene *scene, const struct steady_terms *terms,
		 const struct steady_budget *budget, bool comfort)
{
	__u64 time = steady_min(time_use(terms, budget), WHOLE);
	__u64 use = steady_min(2 * steady_excess(time, IDLE_TIME), AMPLE_MEMORY);

	if (scene->memory_elsewhere)
		use = steady_min(use, time + SHARED_LEAD);
	if (time > AMPLE_MEMORY)
		use = time;
	if (comfort)
		use = steady_max(use, COMFORT_MEMORY);
	return steady_excess(steady_scale(scene->memory_limit, use, WHOLE), scene->memory_elsewhere);
}

static bool is_well_above(__u64 memory, __u64 aim)
{
	return memory >= aim + aim / MARGIN_DIVISOR;
}

static bool memory_is_short(const struct steady_books *books, const struct steady_scene *scene)
{
	return books->budget.memory >= steady_memory_allowed(scene) * 7 / 8;
}

/* The price under which a period is a bargain. While memory is plentiful, it must be a clear one. */
static __u64 bargain_price(const struct steady_books *books, const struct steady_scene *scene)
{
	__u64 price = steady_bargain_price(books);

	return memory_is_short(books, scene) ? price : steady_scale(price, 2, 3);
}

static bool cycle_is_allowed(const struct steady_books *books, const struct steady_scene *scene,
			     const struct steady_terms *terms, const struct steady_budget *budget)
{
	__u64 old = books->terms.cycle_ns, new = terms->cycle_ns;
	bool comfort = scene->best_effort_waits || steady_max(old, new) <= books->rest_ns;
	__u64 wanted = aim(scene, terms, budget, comfort);

	/* Larger turns are taken in cycles of the old length, with some room for newcomers. */
	if (new > old)
		return budget->memory <= wanted &&
		       budget->reserved_ns - budget->margin_ns <= steady_usable_ns(terms, old) * 7 / 8;
	return (is_well_above(budget->memory, wanted) || old > terms->cycle_max_ns) &&
	       steady_time_fits(terms, budget, new);
}

/* The budget under @terms, without costing each member again. */
static struct steady_budget guess(const struct steady_books *books,
				  const struct steady_terms *terms)
{
	__u64 old = books->terms.cycle_ns, new = terms->cycle_ns;
	struct steady_budget budget = books->budget;
	__u64 fixed = steady_min(budget.access_ns + budget.margin_ns / 2, budget.reserved_ns);
	__u64 edges = 2 * STEADY_BUFFER_EDGE * (books->load.streams - books->load.direct);

	budget.reserved_ns = fixed + steady_scale(budget.reserved_ns - fixed, new, old);
	budget.memory = edges + steady_scale(steady_excess(budget.memory, edges), new, old);
	return budget;
}

static __u32 count_tight(const struct steady_books *books, const struct steady_terms *terms)
{
	const struct steady_member *member;
	__u32 count = 0;

	steady_for_each_member(books, member)
		count += member->cost.loss_ns &&
			 member->cost.loss_ns < steady_loss_needed_ns(terms, member->demand.shift);
	return count;
}

static bool change_cycle(struct steady_books *books, const struct steady_scene *scene,
			 __u64 cycle_ns)
{
	struct steady_terms terms = books->terms;
	struct steady_load load = books->load;
	struct steady_budget budget;

	terms.cycle_ns = steady_div(cycle_ns, STEADY_NS_PER_MS) * STEADY_NS_PER_MS;
	if (terms.cycle_ns == books->terms.cycle_ns || load.pins)
		return false;

	budget = guess(books, &terms);
	if (!cycle_is_allowed(books, scene, &terms, &budget) ||
	    !steady_members_fit_domains(books, terms.cycle_ns, terms.cycle_ns > books->rest_ns) ||
	    count_tight(books, &terms) > count_tight(books, &books->terms) ||
	    !steady_members_try(books, &terms, STEADY_PERIODS - 1, &load))
		return false;

	budget = steady_load_budget(&terms, &load);
	if (!cycle_is_allowed(books, scene, &terms, &budget) ||
	    budget.memory > steady_memory_allowed(scene))
		return false;

	books->steps.stretches += terms.cycle_ns > books->terms.cycle_ns;
	books->steps.shrinks += terms.cycle_ns < books->terms.cycle_ns;
	steady_members_recost(books, &terms, STEADY_PERIODS - 1, 0);
	books->budget = budget;
	return true;
}

static bool stretch(struct steady_books *books, const struct steady_scene *scene)
{
	const struct steady_budget *budget = &books->budget;
	__u64 cycle = books->terms.cycle_ns, most = books->terms.cycle_max_ns;

	if (cycle < books->rest_ns)
		most = steady_min(most, books->rest_ns);
	else if (budget->access_ns * ACCESS_DIVISOR < budget->reserved_ns)
		return false;
	if (books->filling || cycle >= most)
		return false;

	for (unsigned int i = 0; i < sizeof(stretches); i++) {
		if (change_cycle(books, scene, steady_min(cycle * stretches[i] / 64, most)))
			return true;
	}
	return false;
}

static bool shrink(struct steady_books *books, const struct steady_scene *scene)
{
	unsigned int count = sizeof(shrinks) - (memory_is_short(books, scene) ? 0 : FINE_SHRINKS);
	__u64 cycle = books->terms.cycle_ns, least = books->terms.cycle_min_ns;

	if (cycle > books->terms.cycle_max_ns)
		least = books->terms.cycle_max_ns;
	else if (cycle > books->rest_ns)
		least = steady_max(least, books->rest_ns);
	if (cycle <= least)
		return false;

	for (unsigned int i = 0; i < count; i++) {
		if (change_cycle(books, scene, steady_max(cycle * shrinks[i] / 64, least)))
			return true;
	}
	return false;
}

static struct steady_budget budget_with(const struct steady_books *books,
					const struct steady_member *member,
					const struct steady_cost *cost)
{
	struct steady_load load = books->load;

	steady_load_remove(&load, &member->cost);
	steady_load_add(&load, cost);
	return steady_load_budget(&books->terms, &load);
}

/* For best effort's sake, no write stream's data is kept from the disk for longer. */
static __u64 member_aim(const struct steady_books *books, const struct steady_scene *scene,
			const struct steady_member *member, const struct steady_budget *budget)
{
	return aim(scene, &books->terms, budget, scene->best_effort_waits && !member->demand.writes);
}

/* Splits members whose price is at least @price. Returns whether there was one. */
static bool split(struct steady_books *books, const struct steady_scene *scene, __u64 price)
{
	struct steady_splitter splitter = steady_splitter_begin(books);
	__u64 before = books->steps.splits;

	for (unsigned int i = 0; i < STEPS_MAX; i++) {
		struct steady_member *member = steady_splitter_next(&splitter);
		struct steady_budget budget;

		if (!member || steady_period_price(&member->demand, member->halved.shift) < price)
			break;

		budget = budget_with(books, member, &member->halved);
		if (!is_well_above(budget.memory, member_aim(books, scene, member, &budget)) ||
		    !steady_time_fits(&books->terms, &budget, books->length_ns) ||
		    budget.memory >= books->budget.memory)
			continue;

		steady_member_set_shift(books, member, member->halved.shift);
		books->budget = budget;
	}
	return books->steps.splits != before;
}

/* The disk time that this cycle has for filling larger buffers. */
static __u64 room_ns(const struct steady_books *books, const struct steady_scene *scene)
{
	const struct steady_budget *budget = &books->budget;
	const struct steady_load *load = &books->load;
	const struct steady_member *member;
	__u64 taken = budget->reserved_ns - budget->margin_ns - (load->time_ns - load->prompt_ns);

	steady_for_each_member(books, member)
		taken += member->picked ? member->cost.turn_ns : 0;

	/* Newcomers are likely to keep coming. */
	taken += scene->backlog_ns + scene->starts_ns;
	return steady_excess(steady_usable_ns(&books->terms, books->length_ns), taken) * 3 / 4;
}

/* Chains the members that could be combined in their turn: for each period, slowest first. */
static void find_candidates(struct steady_books *books, struct steady_member **chains)
{
	struct steady_member *member;

	steady_for_each_member(books, member) {
		if (member->picked &&
		    steady_period_may_double(books, &member->demand, &member->cost)) {
			member->chain = chains[member->demand.shift];
			chains[member->demand.shift] = member;
		}
	}
}

static struct steady_member *take_cheapest(struct steady_member **chains)
{
	struct steady_member *cheapest = NULL;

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
 * ready at once. A member that is far cheaper than the cycle is a bargain: it may
 * go over the line, and a shorter cycle then pays for it.
 */
static void combine(struct steady_books *books, const struct steady_scene *scene)
{
	struct steady_member *chains[STEADY_PERIODS] = { NULL };
	__u64 room = room_ns(books, scene), bargain = bargain_price(books, scene);

	find_candidates(books, chains);
	for (unsigned int i = 0; i < STEPS_MAX; i++) {
		struct steady_member *member = take_cheapest(chains);
		struct steady_budget budget;
		struct steady_cost cost;
		__u64 wanted, fill;

		if (!member)
			break;

		cost = steady_member_cost(&books->terms, member, member->demand.shift + 1);
		budget = budget_with(books, member, &cost);
		fill = member->demand.writes ? 0 : steady_excess(cost.turn_ns, member->cost.turn_ns);
		wanted = member_aim(books, scene, member, &budget);
		if (steady_period_price(&member->demand, member->demand.shift) < bargain)
			wanted += 2 * (wanted / MARGIN_DIVISOR);

		if (fill > room || budget.memory > steady_min(wanted, steady_memory_allowed(scene)) ||
		    budget.reserved_ns >= books->budget.reserved_ns ||
		    !steady_domain_has_room(member->domain, cost.memory - member->cost.memory, true))
			continue;

		room -= fill;
		steady_member_set_shift(books, member, cost.shift);
		member->wait = 1U << cost.shift;
		books->budget = budget;
	}
}

void steady_combination_step(struct steady_books *books, const struct steady_scene *scene)
{
	const struct steady_terms *terms = &books->terms;
	__u64 memory = books->budget.memory;

	if (!terms->adaptive || !books->members)
		return;

	/* Back to the line by the dearest way. Only an idle disk gives up its bargains. */
	if (is_well_above(memory, aim(scene, terms, &books->budget, false)) ||
	    terms->cycle_ns > terms->cycle_max_ns) {
		bool idle = !aim(scene, terms, &books->budget, scene->best_effort_waits);

		if (split(books, scene, steady_cycle_price(books)) || shrink(books, scene) ||
		    split(books, scene, idle ? 0 : bargain_price(books, scene)))
			return;
	}

	if (!stretch(books, scene))
		combine(books, scene);
}

static bool has_too_much(const struct steady_books *books, const struct steady_domain *domain,
			 __u64 memory)
{
	return (domain ? domain->memory : books->budget.memory) > memory;
}

/* Shortens the cycle by up to a quarter. A domain takes from the others only what was a luxury. */
static bool give_back_cycle(struct steady_books *books, const struct steady_domain *domain)
{
	__u64 least = domain ? books->rest_ns : books->terms.cycle_min_ns;
	__u64 cycle_ms = steady_div(books->terms.cycle_ns, STEADY_NS_PER_MS);
	struct steady_terms terms = books->terms;
	struct steady_load load = books->load;
	struct steady_budget budget;

	terms.cycle_ns = steady_max(cycle_ms * 3 / 4 * STEADY_NS_PER_MS, least);
	if (!terms.adaptive || terms.cycle_ns >= books->terms.cycle_ns ||
	    !steady_members_try(books, &terms, STEADY_PERIODS - 1, &load))
		return false;

	budget = steady_load_budget(&terms, &load);
	if (!steady_time_fits(&terms, &budget, steady_min(terms.cycle_ns, books->length_ns)))
		return false;

	books->steps.shrinks++;
	steady_members_recost(books, &terms, STEADY_PERIODS - 1, 0);
	books->budget = budget;
	return true;
}

void steady_books_give_back(struct steady_books *books, const struct steady_scene *scene,
			    const struct steady_domain *domain, __u64 memory)
{
	struct steady_member *member;
	bool is_here = false;

	for (unsigned int shift = STEADY_PERIODS - 1; shift; shift--) {
		steady_for_each_member(books, member) {
			struct steady_budget budget;

			if (!steady_domain_is_within(member->domain, domain))
				continue;
			is_here = true;
			if (member->demand.shift != shift || !has_too_much(books, domain, memory))
				continue;

			budget = budget_with(books, member, &member->halved);
			if (!steady_time_fits(&books->terms, &budget, books->length_ns))
				continue;
			steady_member_set_shift(books, member, shift - 1);
			books->budget = budget;
		}
	}
	while (is_here && has_too_much(books, domain, memory) && give_back_cycle(books, domain))
		;
	steady_members_settle(books, scene);
}
