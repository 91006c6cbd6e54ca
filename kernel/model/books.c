// SPDX-License-Identifier: GPL-2.0
/*
 * A disk's books, from cycle to cycle.
 */
#include "combination.h"
#include "members.h"
#include "rota.h"

void steady_books_init(struct steady_books *books, const struct steady_terms *terms)
{
	*books = (struct steady_books){ 0 };
	books->terms = *terms;
	books->length_ns = terms->cycle_ns;
	books->rest_ns = terms->cycle_ns;
}

static void survey(struct steady_books *books, const struct steady_scene *scene)
{
	steady_timetable_survey(books->timetable, NULL, scene->now_ns, scene->ahead_ns,
				&books->load.surges);
	books->budget = steady_load_budget(&books->terms, &books->load);
}

void steady_books_suspend(struct steady_books *books, const struct steady_scene *scene,
			  struct steady_member *member)
{
	if (!member->booking.booked)
		return;

	steady_timetable_remove(books->timetable, &member->booking, scene->now_ns);
	survey(books, scene);
}

void steady_books_release(struct steady_books *books, const struct steady_scene *scene,
			  struct steady_member *member)
{
	steady_books_suspend(books, scene, member);
	steady_member_leave(books, member);
	books->budget = steady_load_budget(&books->terms, &books->load);

	if (!books->members) {
		books->terms.cycle_ns = books->rest_ns;
		books->length_ns = books->rest_ns;
		books->filling = 0;
	}
}

bool steady_books_set_terms(struct steady_books *books, const struct steady_scene *scene,
			    const struct steady_terms *terms)
{
	unsigned int shift_max = terms->adaptive ? STEADY_PERIODS - 1 : 0;
	struct steady_load load = books->load;
	struct steady_budget budget;

	if (!steady_members_try(books, terms, shift_max, &load))
		return false;

	/* The first sweep for a longer cycle must end before the present buffers do. */
	budget = steady_load_budget(terms, &load);
	if (!steady_time_fits(terms, &budget, terms->cycle_ns) ||
	    (budget.reserved_ns > books->length_ns && !terms->unchecked) ||
	    budget.memory > steady_memory_allowed(scene))
		return false;

	if (!terms->adaptive || !books->members)
		books->rest_ns = terms->cycle_ns;
	steady_members_recost(books, terms, shift_max, 1);
	books->budget = budget;
	return true;
}

void steady_books_cycle(struct steady_books *books, const struct steady_scene *scene)
{
	if (books->filling && !--books->filling)
		books->length_ns = books->terms.cycle_ns;

	survey(books, scene);
	steady_rota_pick(books);
	if (books->terms.adaptive && books->members)
		steady_combination_step(books, scene);
}
