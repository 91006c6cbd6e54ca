// SPDX-License-Identifier: GPL-2.0
/*
 * The list of members, and their costs.
 */
#include "members.h"

struct steady_cost steady_member_cost(const struct steady_terms *terms,
				      const struct steady_member *member, unsigned int shift)
{
	struct steady_demand demand = member->demand;

	demand.shift = shift;
	return steady_stream_cost(terms, &member->layout, &demand);
}

static void charge(struct steady_books *books, struct steady_member *member)
{
	unsigned int shift = member->demand.shift;

	member->cost = steady_member_cost(&books->terms, member, shift);
	if (shift)
		member->halved = steady_member_cost(&books->terms, member, shift - 1);
	member->wait = steady_min(member->wait, 1U << shift);
	steady_load_add(&books->load, &member->cost);

	if (!member->changed) {
		member->changed = true;
		member->next_changed = books->changes;
		books->changes = member;
	}
}

void steady_member_enter(struct steady_books *books, struct steady_member *member)
{
	__u64 rate = steady_charged_rate(&member->demand);
	struct steady_member **link = &books->members;

	while (*link && steady_charged_rate(&(*link)->demand) > rate)
		link = &(*link)->next;

	member->next = *link;
	member->link = link;
	if (member->next)
		member->next->link = &member->next;
	*link = member;
	charge(books, member);
}

void steady_member_leave(struct steady_books *books, struct steady_member *member)
{
	*member->link = member->next;
	if (member->next)
		member->next->link = member->link;
	member->link = NULL;
	steady_load_remove(&books->load, &member->cost);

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
	books->steps.combines += steady_excess(shift, member->demand.shift);
	books->steps.splits += steady_excess(member->demand.shift, shift);

	steady_load_remove(&books->load, &member->cost);
	member->demand.shift = shift;
	charge(books, member);
}

struct steady_member *steady_books_next_change(struct steady_books *books)
{
	struct steady_member *member = books->changes;

	if (member) {
		books->changes = member->next_changed;
		member->changed = false;
	}
	return member;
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
