/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Changes to the members of a disk's books, for the rest of the model. None asks
 * whether the result fits, and the caller brings the budget up to date.
 */
#ifndef STEADY_MODEL_RESERVATION_H
#define STEADY_MODEL_RESERVATION_H

#include "types.h"

/* Costs @member and puts it in the list and the load; and takes it out. */
void steady_member_enter(struct steady_books *books, struct steady_member *member);
void steady_member_leave(struct steady_books *books, struct steady_member *member);

/* Counts a member that has just entered in its user's quota, with this much @memory. */
void steady_member_claim(struct steady_member *member, __u64 memory);

/* Gives it another period, and counts the step. */
void steady_member_set_shift(struct steady_books *books, struct steady_member *member,
			     unsigned int shift);

/* Its cost with a period of 1 << @shift. */
struct steady_cost steady_member_cost(const struct steady_terms *terms,
				      const struct steady_member *member, unsigned int shift);

/* Whether the members' domains have room for the buffers of a cycle of @cycle_ns. */
bool steady_members_fit_domains(const struct steady_books *books, __u64 cycle_ns, bool luxury);

/*
 * Makes @load, a copy of the books' or more, what it would be under @terms with no
 * shift above @shift_max. False if that would break a promise to a member.
 */
bool steady_members_try(const struct steady_books *books, const struct steady_terms *terms,
			unsigned int shift_max, struct steady_load *load);

/* Does that. A longer cycle runs once @cycles more than the longest period have begun. */
void steady_members_recost(struct steady_books *books, const struct steady_terms *terms,
			   unsigned int shift_max, unsigned int cycles);

/* Brings the budget up to date. */
void steady_members_settle(struct steady_books *books, const struct steady_scene *scene);

/* Sums the schedules up from now on, and then does the same. */
void steady_members_survey(struct steady_books *books, const struct steady_scene *scene);

/* Takes a member's schedule off the timetable. It keeps its mean rate. */
void steady_books_suspend(struct steady_books *books, const struct steady_scene *scene,
			  struct steady_member *member);

/* The memory that the disk may have. */
static inline __u64 steady_memory_allowed(const struct steady_scene *scene)
{
	return steady_excess(scene->memory_limit, scene->memory_elsewhere);
}

/* Whether @budget leaves best effort its share of a cycle of @length_ns. */
static inline bool steady_time_fits(const struct steady_terms *terms,
				    const struct steady_budget *budget, __u64 length_ns)
{
	return terms->unchecked || budget->reserved_ns <= steady_usable_ns(terms, length_ns);
}

#endif
