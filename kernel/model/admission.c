// SPDX-License-Identifier: GPL-2.0
/*
 * A disk's admission state, from cycle to cycle.
 */
#include "admission.h"
#include "reservation.h"
#include "cycle_select.h"

void steady_model_init(struct steady_admission *admission, const struct steady_params *params)
{
	*admission = (struct steady_admission){ 0 };
	admission->params = *params;
	admission->length_ns = params->cycle_ns;
	admission->rest_ns = params->cycle_ns;
}

void steady_model_release(struct steady_admission *admission, const struct steady_env *env,
			  struct steady_reservation *reservation)
{
	steady_model_suspend(admission, env, reservation);
	steady_reservation_leave(admission, reservation);
	steady_update_budget(admission, env);

	if (!admission->reservations) {
		admission->params.cycle_ns = admission->rest_ns;
		admission->length_ns = admission->rest_ns;
		admission->filling = 0;
	}
}

/* Reserves the schedules at what their data costs under @params. */
static void reprice(struct steady_admission *admission, const struct steady_env *env,
		    const struct steady_params *params)
{
	struct steady_reservation *reservation;
	bool changed = false;

	steady_for_each_reservation(admission, reservation) {
		struct steady_table_entry *table_entry = &reservation->table_entry;
		struct steady_table_entry priced = *table_entry;

		if (!table_entry->in_table)
			continue;
		steady_table_entry_price(&priced, params, &reservation->layout);
		if (priced.mib_ns == table_entry->mib_ns &&
		    priced.access_ns == table_entry->access_ns)
			continue;

		steady_demand_table_remove(admission->demand_table, table_entry, env->now_ns);
		*table_entry = priced;
		steady_demand_table_add(admission->demand_table, table_entry, env->now_ns);
		changed = true;
	}

	if (changed)
		steady_demand_table_sum(admission->demand_table, NULL, env->now_ns, env->ahead_ns,
					&admission->load.peaks);
}

static bool change_params(struct steady_admission *admission, const struct steady_env *env,
			  const struct steady_params *params)
{
	unsigned int shift_max = params->adaptive ? STEADY_PERIODS - 1 : 0;
	struct steady_load load = admission->load;
	struct steady_budget budget;

	if (!steady_reservations_fit_domains(admission, params->cycle_ns, false) ||
	    !steady_reservations_try(admission, params, shift_max, &load))
		return false;

	/* The first sweep for a longer cycle must end before the present buffers do. */
	budget = steady_load_budget(params, &load);
	if (!steady_time_fits(params, &budget, params->cycle_ns) ||
	    (budget.reserved_ns > admission->length_ns && !params->unchecked) ||
	    budget.memory > steady_memory_allowed(env))
		return false;

	if (!params->adaptive || !admission->reservations)
		admission->rest_ns = params->cycle_ns;
	steady_reservations_recost(admission, params, shift_max, 1);
	admission->budget = budget;
	return true;
}

bool steady_model_set_params(struct steady_admission *admission, const struct steady_env *env,
			     const struct steady_params *params)
{
	reprice(admission, env, params);
	if (change_params(admission, env, params))
		return true;

	reprice(admission, env, &admission->params);
	return false;
}

void steady_model_reprice(struct steady_admission *admission, const struct steady_env *env)
{
	struct steady_params params = admission->params;

	/* There may be no time left in which to fill buffers for a longer cycle. */
	if (params.adaptive && !admission->load.pins)
		params.cycle_ns = admission->length_ns;

	reprice(admission, env, &params);
	steady_reservations_recost(admission, &params, STEADY_PERIODS - 1, 0);
	steady_update_budget(admission, env);
}

bool steady_model_leave_share(const struct steady_admission *admission, __u32 percent)
{
	struct steady_params params = admission->params;

	params.share_percent = percent;
	return steady_time_fits(&params, &admission->budget, params.cycle_ns);
}

void steady_model_pick(struct steady_admission *admission, const struct steady_env *env)
{
	if (admission->filling && !--admission->filling)
		admission->length_ns = admission->params.cycle_ns;
	steady_sum_schedules(admission, env);
	steady_select_turns(admission);
}

void steady_model_cycle(struct steady_admission *admission, const struct steady_env *env)
{
	steady_model_pick(admission, env);
	steady_combination_step(admission, env);
}

struct steady_reservation *steady_model_next_change(struct steady_admission *admission)
{
	struct steady_reservation *reservation = admission->changes;

	if (reservation) {
		admission->changes = reservation->next_changed;
		reservation->changed = false;
	}
	return reservation;
}
