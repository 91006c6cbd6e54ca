// SPDX-License-Identifier: GPL-2.0
/*
 * Every decision is the books'. This file only stands in for what the module would
 * see: the clock, where files lie, and how far schedules have been read ahead.
 */
#include <stdlib.h>

#include "shared/util/util.h"
#include "shared/plan/simulation.h"

/* Each stream has had two turns in which it could have been combined. */
#define REST_CYCLES (2 * STEADY_PERIOD_MAX)
/* Books that still move after so many cycles are taken to be at rest. */
#define RESTLESS_CYCLES 1024

/* 2^32 over the golden ratio. Any run of its multiples lies evenly, as does every nth. */
#define GOLDEN 2654435769U

struct simulation *simulation_new(const struct machine *machine)
{
	struct simulation *simulation = calloc(1, sizeof(*simulation));

	if (!simulation)
		return NULL;
	steady_books_init(&simulation->books, &machine->terms);
	simulation->books.timetable = &simulation->timetable;
	simulation->scene.memory_limit = machine->memory_limit;
	simulation->scene.best_effort_waits = machine->is_busy;
	simulation->placement = machine->placement;
	return simulation;
}

/* The next file, in one piece. */
static void place(const struct simulation *simulation, struct steady_layout *layout)
{
	const uint64_t capacity = simulation->books.terms.curve->capacity;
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
				       uint64_t skip_ns, struct steady_member *member)
{
	const struct stream_spec *spec = &kind->spec;
	struct steady_verdict verdict;

	*member = (struct steady_member){
		.demand = {
			.rate = spec->rate,
			.mean_rate = spec->mean_rate,
			.statistical = spec->statistical,
			.writes = spec->writes,
			.direct = spec->direct,
			.loss_ns = spec->loss_ns,
		},
		.booking.schedule = kind->schedule,
	};
	if (kind->schedule)
		member->booking.offset = steady_schedule_offset(kind->schedule, skip_ns);
	place(simulation, &member->layout);

	/* Cycles run only while there are streams. */
	if (!simulation->books.members)
		simulation->next_cycle_ns = simulation->now_ns;
	verdict = steady_books_admit(&simulation->books, &simulation->scene, member);
	if (!verdict.refusal) {
		simulation->admitted++;
		note_change(simulation);
	}
	return verdict;
}

/* The disk time of what schedules would hold if all were as far ahead as the books ask. */
static uint64_t wanted_ahead_ns(const struct simulation *simulation)
{
	const struct steady_books *books = &simulation->books;
	const uint64_t now = simulation->scene.now_ns, then = now + books->budget.read_ahead_ns;
	uint64_t sum = 0;

	for (const struct steady_member *member = books->members; member && then > now;
	     member = member->next) {
		const struct steady_booking *booking = &member->booking;

		if (booking->booked)
			sum += steady_booking_cost_ns(booking,
						      steady_booking_offset(booking, then) -
							      steady_booking_offset(booking, now));
	}
	return sum;
}

/* They get there with at most @slack_ns more of the disk. */
static void read_ahead(struct simulation *simulation, uint64_t slack_ns)
{
	struct steady_scene *scene = &simulation->scene;

	scene->ahead_ns = steady_min(wanted_ahead_ns(simulation), scene->ahead_ns + slack_ns);
}

void simulation_release(struct simulation *simulation, struct steady_member *member)
{
	steady_books_release(&simulation->books, &simulation->scene, member);
	read_ahead(simulation, 0);
	note_change(simulation);
}

static void set_clock(struct simulation *simulation, uint64_t now_ns)
{
	simulation->now_ns = now_ns;
	if (!simulation->holds_schedules)
		simulation->scene.now_ns = now_ns;
}

static uint64_t count_steps(const struct steady_steps *steps)
{
	return steps->combines + steps->splits + steps->stretches + steps->shrinks;
}

static void run_cycle(struct simulation *simulation)
{
	struct steady_books *books = &simulation->books;
	const uint64_t steps = count_steps(&books->steps);

	set_clock(simulation, simulation->next_cycle_ns);
	read_ahead(simulation, steady_excess(steady_usable_ns(&books->terms, books->length_ns),
					     books->budget.reserved_ns));
	steady_books_cycle(books, &simulation->scene);
	simulation->next_cycle_ns += books->length_ns;

	simulation->cycles_unchanged++;
	if (books->filling || count_steps(&books->steps) != steps)
		simulation->cycles_still = 0;
	else
		simulation->cycles_still++;
}

static bool is_at_rest(const struct simulation *simulation)
{
	return !simulation->books.members || simulation->cycles_still >= REST_CYCLES ||
	       simulation->cycles_unchanged >= RESTLESS_CYCLES;
}

void simulation_advance(struct simulation *simulation, uint64_t time_ns)
{
	const struct steady_books *books = &simulation->books;

	while (books->members && simulation->next_cycle_ns <= time_ns) {
		const uint64_t cycles = (time_ns - simulation->next_cycle_ns) / books->length_ns;

		/* A quiet week then takes no longer than a quiet minute. */
		if (is_at_rest(simulation))
			simulation->next_cycle_ns +=
				steady_excess(cycles, REST_CYCLES) * books->length_ns;
		run_cycle(simulation);
	}
	set_clock(simulation, time_ns);
}

void simulation_settle(struct simulation *simulation)
{
	while (!is_at_rest(simulation))
		run_cycle(simulation);
}

struct steady_books simulation_books(const struct simulation *simulation)
{
	struct steady_books books = simulation->books;

	books.members = books.changes = NULL;
	books.timetable = NULL;
	return books;
}
