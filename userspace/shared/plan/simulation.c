// SPDX-License-Identifier: GPL-2.0
/*
 * Every decision is the model's. This file only stands in for what the module would
 * see: the clock, where files lie, and how far schedules have been read ahead.
 */

#include "shared/util/alloc.h"
#include "shared/plan/plan.h"

/* Each stream has had two turns in which it could have been combined. */
#define REST_CYCLES (2 * STEADY_PERIOD_MAX)
/* A state that still moves after so many cycles is taken to be at rest. */
#define RESTLESS_CYCLES 1024

/* 2^32 over the golden ratio. Any run of its multiples lies evenly, as does every nth. */
#define GOLDEN 2654435769U

struct simulation *simulation_new(const struct machine *machine)
{
	struct simulation *simulation = alloc_zeroed(sizeof(*simulation));

	steady_model_init(&simulation->admission, &machine->params);
	simulation->admission.demand_table = &simulation->demand_table;
	simulation->env.memory_limit = machine->memory_limit;
	simulation->env.best_effort_waits = machine->is_busy;
	simulation->placement = machine->placement;
	return simulation;
}

/* The next file, in one piece. */
static void place(const struct simulation *simulation, struct steady_layout *layout)
{
	const uint64_t capacity = simulation->admission.params.curve->capacity;
	const uint32_t fraction = (uint32_t)simulation->admitted * GOLDEN;
	const uint64_t offset = steady_scale(capacity, fraction, UINT64_C(1) << 32);
	struct steady_fragment file = { .offset = offset, .length = 1 };

	if (simulation->placement == PLACEMENT_OUTER)
		file.offset = offset / 10;
	else if (simulation->placement == PLACEMENT_INNER)
		file.offset = capacity - 1 - offset / 10;
	steady_layout_init(layout, &file, 1, false);
}

static void note_change(struct simulation *simulation)
{
	simulation->cycles_unchanged = simulation->cycles_still = 0;
}

struct steady_verdict simulation_admit(struct simulation *simulation, const struct kind *kind,
				       uint64_t skip_ns, struct steady_reservation *reservation)
{
	const struct stream_spec *spec = &kind->spec;
	struct steady_verdict verdict;

	*reservation = (struct steady_reservation){
		.demand = {
			.rate = spec->rate,
			.mean_rate = spec->mean_rate,
			.statistical = spec->statistical,
			.writes = spec->writes,
			.direct = spec->direct,
			.loss_ns = spec->loss_ns,
		},
		.table_entry.schedule = kind->schedule,
	};
	if (kind->schedule)
		reservation->table_entry.offset = steady_schedule_offset(kind->schedule, skip_ns);
	place(simulation, &reservation->layout);

	/* Cycles run only while there are streams. */
	if (!simulation->admission.reservations)
		simulation->next_cycle_ns = simulation->now_ns;
	verdict = steady_model_admit(&simulation->admission, &simulation->env, reservation);
	if (!verdict.refusal) {
		simulation->admitted++;
		note_change(simulation);
	}
	return verdict;
}

/* The disk time of what schedules would hold if all were as far ahead as admission asks. */
static uint64_t wanted_ahead_ns(const struct simulation *simulation)
{
	const struct steady_admission *admission = &simulation->admission;
	const uint64_t now = simulation->env.now_ns, then = now + admission->budget.read_ahead_ns;
	uint64_t sum = 0;

	for (const struct steady_reservation *reservation = admission->reservations;
	     reservation && then > now; reservation = reservation->next) {
		const struct steady_table_entry *table_entry = &reservation->table_entry;

		if (table_entry->in_table)
			sum += steady_table_entry_cost_ns(
				table_entry, steady_table_entry_offset(table_entry, then) -
						     steady_table_entry_offset(table_entry, now));
	}
	return sum;
}

/* They get there with at most @slack_ns more of the disk. */
static void read_ahead(struct simulation *simulation, uint64_t slack_ns)
{
	struct steady_env *env = &simulation->env;

	env->ahead_ns = steady_min(wanted_ahead_ns(simulation), env->ahead_ns + slack_ns);
}

void simulation_release(struct simulation *simulation, struct steady_reservation *reservation)
{
	steady_model_release(&simulation->admission, &simulation->env, reservation);
	read_ahead(simulation, 0);
	note_change(simulation);
}

static void set_clock(struct simulation *simulation, uint64_t now_ns)
{
	simulation->now_ns = now_ns;
	if (!simulation->holds_schedules)
		simulation->env.now_ns = now_ns;
}

static uint64_t count_steps(const struct steady_steps *steps)
{
	return steps->combines + steps->splits + steps->stretches + steps->shrinks;
}

static void run_cycle(struct simulation *simulation)
{
	struct steady_admission *admission = &simulation->admission;
	const uint64_t steps = count_steps(&admission->steps);

	set_clock(simulation, simulation->next_cycle_ns);
	read_ahead(simulation,
		   steady_excess(steady_usable_ns(&admission->params, admission->length_ns),
				 admission->budget.reserved_ns));
	steady_model_cycle(admission, &simulation->env);
	simulation->next_cycle_ns += admission->length_ns;

	simulation->cycles_unchanged++;
	if (admission->filling || count_steps(&admission->steps) != steps)
		simulation->cycles_still = 0;
	else
		simulation->cycles_still++;
}

static bool is_at_rest(const struct simulation *simulation)
{
	return !simulation->admission.reservations || simulation->cycles_still >= REST_CYCLES ||
	       simulation->cycles_unchanged >= RESTLESS_CYCLES;
}

void simulation_advance(struct simulation *simulation, uint64_t time_ns)
{
	const struct steady_admission *admission = &simulation->admission;

	while (admission->reservations && simulation->next_cycle_ns <= time_ns) {
		const uint64_t cycles =
			(time_ns - simulation->next_cycle_ns) / admission->length_ns;

		/* A quiet week then takes no longer than a quiet minute. */
		if (is_at_rest(simulation))
			simulation->next_cycle_ns +=
				steady_excess(cycles, REST_CYCLES) * admission->length_ns;
		run_cycle(simulation);
	}
	set_clock(simulation, time_ns);
}

void simulation_settle(struct simulation *simulation)
{
	while (!is_at_rest(simulation))
		run_cycle(simulation);
}

struct steady_admission simulation_books(const struct simulation *simulation)
{
	struct steady_admission admission = simulation->admission;

	admission.reservations = admission.changes = NULL;
	admission.demand_table = NULL;
	return admission;
}
