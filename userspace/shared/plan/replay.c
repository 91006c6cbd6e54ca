// SPDX-License-Identifier: GPL-2.0

#include "shared/plan/plan.h"
#include "shared/util/alloc.h"

struct event {
	uint64_t time_ns;
	bool arrives;
	/* In the list of arrivals. */
	size_t index;
};

static int compare_events(const void *one, const void *other)
{
	const struct event *a = one, *b = other;

	if (a->time_ns != b->time_ns)
		return a->time_ns < b->time_ns ? -1 : 1;
	if (a->arrives != b->arrives)
		return a->arrives ? 1 : -1;
	return a->index < b->index ? -1 : a->index > b->index;
}

static void list_events(const struct arrivals *arrivals, struct event *events)
{
	size_t count = 0;

	for (size_t i = 0; i < arrivals->count; i++) {
		const struct arrival *arrival = &arrivals->list[i];

		events[count++] = (struct event){ arrival->time_ns, true, i };
		if (arrival->duration_ns)
			events[count++] =
				(struct event){ arrival->time_ns + arrival->duration_ns, false, i };
	}
	qsort(events, count, sizeof(*events), compare_events);
}

static struct answer arrive(struct simulation *simulation, const struct arrival *arrival,
			    struct steady_reservation *reservation)
{
	const struct steady_admission *admission = &simulation->admission;
	const struct steady_verdict verdict =
		simulation_admit(simulation, &arrival->kind, arrival->skip_ns, reservation);

	return (struct answer){
		.arrival = arrival,
		.verdict = verdict,
		.streams = admission->load.streams,
		.cycle_ns = admission->length_ns,
		.reserved_ns = admission->budget.reserved_ns,
		.memory = admission->budget.memory,
	};
}

static void play(struct simulation *simulation, const struct arrivals *arrivals,
		 const struct event *event, struct steady_reservation *reservations,
		 struct replay *replay)
{
	for (; replay->count < arrivals->count; event++) {
		struct steady_reservation *reservation = &reservations[event->index];

		if (!event->arrives && !reservation->link)
			continue;
		simulation_advance(simulation, event->time_ns);
		if (event->arrives)
			replay->answers[replay->count++] =
				arrive(simulation, &arrivals->list[event->index], reservation);
		else
			simulation_release(simulation, reservation);
	}
	replay->admission = simulation_books(simulation);
}

void replay_run(const struct machine *machine, const struct arrivals *arrivals,
		struct replay *replay)
{
	struct steady_reservation *reservations =
		alloc_zeroed(arrivals->count * sizeof(*reservations));
	struct event *events = alloc_zeroed(2 * arrivals->count * sizeof(*events));
	struct simulation *simulation = simulation_new(machine);

	*replay = (struct replay){ .answers = alloc_zeroed(arrivals->count *
							   sizeof(*replay->answers)) };
	list_events(arrivals, events);
	play(simulation, arrivals, events, reservations, replay);
	free(simulation);
	free(events);
	free(reservations);
}
