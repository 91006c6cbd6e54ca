// SPDX-License-Identifier: GPL-2.0
/*
 * A disk's books, from cycle to cycle.
 */
#include "disk_state.h"
#include "reservation.h"
#include "cycle_select.h"

void steady_books_init(struct steady_books *books, const struct steady_terms *terms)
{
	*books = (struct steady_books){ 0 };
	books->terms = *terms;
	books->length_ns = terms->cycle_ns;
	books->rest_ns = terms->cycle_ns;
}

void steady_books_release(struct steady_books *books, const struct steady_scene *scene,
			  struct steady_member *member)
{
	steady_books_suspend(books, scene, member);
	steady_member_leave(books, member);
	steady_members_settle(books, scene);

	if (!books->members) {
		books->terms.cycle_ns = books->rest_ns;
		books->length_ns = books->rest_ns;
		books->filling = 0;
	}
}

/* Books the schedules at what their data costs under @terms. */
static void reprice(struct steady_books *books, const struct steady_scene *scene,
		    const struct steady_terms *terms)
{
	struct steady_member *member;
	bool changed = false;

	steady_for_each_member(books, member) {
		struct steady_booking *booking = &member->booking;
		struct steady_booking priced = *booking;

		if (!booking->booked)
			continue;
		steady_booking_price(&priced, terms, &member->layout);
		if (priced.mib_ns == booking->mib_ns && priced.access_ns == booking->access_ns)
			continue;

		steady_timetable_remove(books->timetable, booking, scene->now_ns);
		*booking = priced;
		steady_timetable_add(books->timetable, booking, scene->now_ns);
		changed = true;
	}

	if (changed)
		steady_timetable_survey(books->timetable, NULL, scene->now_ns, scene->ahead_ns,
					&books->load.surges);
}

static bool change_terms(struct steady_books *books, const struct steady_scene *scene,
			 const struct steady_terms *terms)
{
	unsigned int shift_max = terms->adaptive ? STEADY_PERIODS - 1 : 0;
	struct steady_load load = books->load;
	struct steady_budget budget;

	if (!steady_members_fit_domains(books, terms->cycle_ns, false) ||
	    !steady_members_try(books, terms, shift_max, &load))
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

bool steady_books_set_terms(struct steady_books *books, const struct steady_scene *scene,
			    const struct steady_terms *terms)
{
	reprice(books, scene, terms);
	if (change_terms(books, scene, terms))
		return true;

	reprice(books, scene, &books->terms);
	return false;
}

void steady_books_reprice(struct steady_books *books, const struct steady_scene *scene)
{
	struct steady_terms terms = books->terms;

	/* There may be no time left in which to fill buffers for a longer cycle. */
	if (terms.adaptive && !books->load.pins)
		terms.cycle_ns = books->length_ns;

	reprice(books, scene, &terms);
	steady_members_recost(books, &terms, STEADY_PERIODS - 1, 0);
	steady_members_settle(books, scene);
}

bool steady_books_leave_share(const struct steady_books *books, __u32 percent)
{
	struct steady_terms terms = books->terms;

	terms.share_percent = percent;
	return steady_time_fits(&terms, &books->budget, terms.cycle_ns);
}

void steady_books_pick(struct steady_books *books, const struct steady_scene *scene)
{
	if (books->filling && !--books->filling)
		books->length_ns = books->terms.cycle_ns;
	steady_members_survey(books, scene);
	steady_rota_pick(books);
}

void steady_books_cycle(struct steady_books *books, const struct steady_scene *scene)
{
	steady_books_pick(books, scene);
	steady_combination_step(books, scene);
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
