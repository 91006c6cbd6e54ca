/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Changes to the reservations of a disk's admission state, for the rest of the model. None asks
 * whether the result fits, and the caller brings the budget up to date.
 */
#ifndef STEADY_MODEL_RESERVATION_H
#define STEADY_MODEL_RESERVATION_H

#include "types.h"

/* Costs @reservation and puts it in the list and the load; and takes it out. */
void steady_reservation_enter(struct steady_admission *admission,
			      struct steady_reservation *reservation);
void steady_reservation_leave(struct steady_admission *admission,
			      struct steady_reservation *reservation);

/* Counts a reservation that has just entered in its user's quota, with this much @memory. */
void steady_reservation_claim(struct steady_reservation *reservation, __u64 memory);

/* Gives it another period, and counts the step. */
void steady_reservation_set_shift(struct steady_admission *admission,
				  struct steady_reservation *reservation, unsigned int shift);

/* Its cost with a period of 1 << @shift. */
struct steady_cost steady_reservation_cost(const struct steady_params *params,
					   const struct steady_reservation *reservation,
					   unsigned int shift);

/* Whether the reservations' domains have room for the buffers of a cycle of @cycle_ns. */
bool steady_reservations_fit_domains(const struct steady_admission *admission, __u64 cycle_ns,
				     bool optional);

/*
 * Makes @load, a copy of the admission state's or more, what it would be under @params with no
 * shift above @shift_max. False if that would break a promise to a reservation.
 */
bool steady_reservations_try(const struct steady_admission *admission,
			     const struct steady_params *params, unsigned int shift_max,
			     struct steady_load *load);

/* Does that. A longer cycle runs once @cycles more than the longest period have begun. */
void steady_reservations_recost(struct steady_admission *admission,
				const struct steady_params *params, unsigned int shift_max,
				unsigned int cycles);

/* Brings the budget up to date. */
void steady_update_budget(struct steady_admission *admission, const struct steady_env *env);

/* Sums the schedules up from now on, and then does the same. */
void steady_sum_schedules(struct steady_admission *admission, const struct steady_env *env);

/* Takes a reservation's schedule off the demand table. It keeps its mean rate. */
void steady_model_suspend(struct steady_admission *admission, const struct steady_env *env,
			  struct steady_reservation *reservation);

/* The memory that the disk may have. */
static inline __u64 steady_memory_allowed(const struct steady_env *env)
{
	return steady_excess(env->memory_limit, env->memory_elsewhere);
}

/* Whether @budget leaves best effort its share of a cycle of @length_ns. */
static inline bool steady_time_fits(const struct steady_params *params,
				    const struct steady_budget *budget, __u64 length_ns)
{
	return params->unchecked || budget->reserved_ns <= steady_usable_ns(params, length_ns);
}

#endif
