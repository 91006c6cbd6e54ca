// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "simulation.h"

#define FILE_BYTES (100 * MB)
#define RAMP_PATIENCE 60
/* Buffers are whole bytes. */
#define ROUNDING_NS MS
/* Schedules are read ahead by deadline, in steps of this. */
#define STEP_NS (50 * MS)
/* Large turns keep cycles from being quite level. A sweep may overrun by this part of one. */
#define LATE_DIVISOR 4

#define for_each_booked(sim, stream) \
	for_each_stream(sim, stream) \
		if ((stream)->reservation.table_entry.in_table)

struct simulation *fixed_sim(__u64 memory_limit, __u64 cycle_ns)
{
	struct simulation *sim = calloc(1, sizeof(*sim));
	struct steady_params params;

	if (!sim)
		abort();
	sim->curve = example_curve();
	params = example_terms(&sim->curve);
	params.cycle_ns = cycle_ns;
	steady_model_init(&sim->admission, &params);
	sim->admission.demand_table = &sim->demand_table;
	sim->env.memory_limit = memory_limit;
	sim->spread = true;
	return sim;
}

struct simulation *adaptive_sim(__u64 memory_limit)
{
	struct simulation *sim = fixed_sim(memory_limit, SECOND);

	sim->admission.params.adaptive = true;
	return sim;
}

__attribute__((format(printf, 2, 3))) static void fault(struct simulation *sim, const char *format,
							...)
{
	va_list values;
	int length;

	if (sim->fault[0])
		return;
	length = snprintf(sim->fault, sizeof(sim->fault), "at %llu ms: ", sim->env.now_ns / MS);
	va_start(values, format);
	vsnprintf(sim->fault + length, sizeof(sim->fault) - length, format, values);
	va_end(values);
}

unsigned int period_of(const struct stream *stream)
{
	return 1U << stream->reservation.cost.shift;
}

__u64 count_steps(const struct simulation *sim)
{
	const struct steady_steps *steps = &sim->admission.steps;

	return steps->combines + steps->splits + steps->stretches + steps->shrinks;
}

static __u64 lasts_ns(const struct stream *stream, __u64 bytes)
{
	return steady_scale(bytes, SECOND, steady_charged_rate(&stream->reservation.demand));
}

static __u64 buffer_ns(const struct simulation *sim, const struct stream *stream)
{
	const struct steady_reservation *reservation = &stream->reservation;

	if (reservation->demand.direct || reservation->demand.scheduled)
		return (period_of(stream) + 1) * sim->admission.params.cycle_ns;
	return lasts_ns(stream, reservation->cost.memory - 2 * STEADY_BUFFER_EDGE);
}

static __u64 transfer_ns(const struct stream *stream, __u64 bytes)
{
	return steady_scale(5 * bytes, CAPACITY + stream->place, CAPACITY);
}

static __u64 offset_after(const struct simulation *sim, const struct stream *stream, __u64 ns)
{
	return steady_table_entry_offset(&stream->reservation.table_entry, sim->env.now_ns + ns);
}

static void audit_books(struct simulation *sim)
{
	const struct steady_admission *admission = &sim->admission;
	__u64 memory = 0;
	struct stream *stream;

	for_each_stream(sim, stream) {
		const struct steady_reservation *reservation = &stream->reservation;

		memory += reservation->cost.memory;
		if (reservation->cost.loss_ns > stream->bound_ns)
			fault(sim, "a bound on loss has grown");
		if (reservation->demand.direct && period_of(stream) > 1)
			fault(sim, "a direct stream is combined");
	}
	if (memory > admission->budget.memory)
		fault(sim, "the buffers are more than the budget says");
	if (admission->budget.memory + sim->env.memory_elsewhere > sim->env.memory_limit)
		fault(sim, "%llu bytes are reserved of %llu", admission->budget.memory,
		      sim->env.memory_limit);
}

static struct stream *admit(struct simulation *sim, struct steady_reservation reservation)
{
	struct stream *stream = sim->streams;

	while (stream->reservation.link)
		if (++stream == sim->streams + SITE_STREAMS)
			abort();

	*stream = (struct stream){ .reservation = reservation };
	if (sim->spread)
		stream->place = sim->arrivals * 37ULL % 101 * (CAPACITY - FILE_BYTES) / 100;
	stream->reservation.layout = example_file(stream->place, 1, FILE_BYTES, 0);
	sim->verdict = steady_model_admit(&sim->admission, &sim->env, &stream->reservation);
	if (sim->verdict.refusal)
		return NULL;

	/* A start is served apart from the cycles. */
	sim->arrivals++;
	stream->bound_ns = sim->verdict.loss_ns;
	stream->mark_ns =
		sim->env.now_ns + (reservation.demand.writes ? 0 : buffer_ns(sim, stream));
	if (reservation.table_entry.schedule)
		stream->filled = offset_after(sim, stream, buffer_ns(sim, stream));
	audit_books(sim);
	return stream;
}

struct stream *arrive(struct simulation *sim, struct steady_demand demand)
{
	return admit(sim, (struct steady_reservation){ .demand = demand });
}

struct stream *arrive_in_domain(struct simulation *sim, __u64 rate, struct steady_domain *domain)
{
	return admit(sim, (struct steady_reservation){ .demand.rate = rate, .domain = domain });
}

struct stream *arrive_reader(struct simulation *sim, __u64 rate)
{
	return arrive(sim, (struct steady_demand){ .rate = rate });
}

struct stream *arrive_scheduled(struct simulation *sim, const struct steady_schedule *schedule,
				__u64 offset)
{
	return admit(sim, (struct steady_reservation){
				  .table_entry = { .schedule = schedule, .offset = offset } });
}

void depart(struct simulation *sim, struct stream *stream)
{
	steady_model_release(&sim->admission, &sim->env, &stream->reservation);
	audit_books(sim);
}

/* How much of the stream its turn moves, as playing time, if that begins at @start_ns. */
static __u64 moved_ns(const struct simulation *sim, const struct stream *stream, __u64 start_ns)
{
	const struct steady_reservation *reservation = &stream->reservation;

	if (!reservation->picked || reservation->demand.scheduled)
		return 0;
	if (reservation->demand.writes)
		return sim->env.now_ns - stream->mark_ns;
	return steady_min(lasts_ns(stream, reservation->cost.io_bytes),
			  steady_excess(start_ns + buffer_ns(sim, stream), stream->mark_ns));
}

static void check_deadline(struct simulation *sim, const struct stream *stream, __u64 end_ns)
{
	const struct steady_reservation *reservation = &stream->reservation;

	if (reservation->demand.scheduled || reservation->cost.tight)
		return;
	if (reservation->demand.writes && end_ns - stream->mark_ns > stream->bound_ns)
		fault(sim, "data waits %llu ms, with a bound of %llu",
		      (end_ns - stream->mark_ns) / MS, stream->bound_ns / MS);
	if (!reservation->demand.writes && stream->mark_ns + ROUNDING_NS < end_ns)
		fault(sim, "a reader with a period of %u runs dry %llu ms early", period_of(stream),
		      (end_ns - stream->mark_ns) / MS);
}

static __u64 scheduled_bytes(struct simulation *sim, __u64 ns)
{
	struct stream *stream;
	__u64 bytes = 0;

	for_each_booked(sim, stream)
		bytes += offset_after(sim, stream, ns) - offset_after(sim, stream, 0);
	return bytes;
}

/* How far ahead schedules are held: as far as the admission state says, if @memory has room for that. */
static __u64 horizon_ns(struct simulation *sim, __u64 memory)
{
	__u64 ns = sim->admission.budget.read_ahead_ns + 2 * SECOND;

	while (scheduled_bytes(sim, ns) > memory)
		ns = steady_div(ns - 1, STEP_NS) * STEP_NS;
	return ns;
}

/* Gives @free_ns to the schedules, earliest deadline first. */
static void read_schedules(struct simulation *sim, __u64 free_ns, __u64 memory)
{
	__u64 horizon = horizon_ns(sim, memory);
	struct stream *stream;

	for (__u64 ahead_ns = 0; ahead_ns < horizon + STEP_NS; ahead_ns += STEP_NS) {
		for_each_booked(sim, stream) {
			__u64 goal = offset_after(sim, stream, steady_min(ahead_ns, horizon));
			__u64 bytes =
				steady_min(steady_excess(goal, stream->filled),
					   steady_scale(free_ns, MB, transfer_ns(stream, MB)));

			free_ns -= steady_min(free_ns, transfer_ns(stream, bytes));
			stream->filled += bytes;
		}
	}

	sim->env.ahead_ns = 0;
	for_each_booked(sim, stream) {
		__u64 needed = offset_after(sim, stream, 2 * SECOND);

		stream->filled = steady_min(stream->filled, offset_after(sim, stream, horizon));
		if (stream->filled < needed)
			fault(sim, "a schedule is %llu bytes short", needed - stream->filled);
		sim->env.ahead_ns += transfer_ns(stream, steady_excess(stream->filled, needed));
	}
}

static int by_place(const void *one, const void *other)
{
	const struct stream *const *a = one, *const *b = other;

	if ((*a)->place != (*b)->place)
		return (*a)->place < (*b)->place ? -1 : 1;
	return *a < *b ? -1 : 1;
}

/* Runs the turns back to back. Returns how long they take. */
static __u64 sweep(struct simulation *sim, struct stream **order, unsigned int turns)
{
	__u64 seek_ns = sim->spread && turns ? steady_min(3 * MS, 48 * MS / turns) : 0;
	__u64 busy_ns = sim->spread ? 15 * MS : 0;

	qsort(order, turns, sizeof(struct stream *), by_place);
	for (unsigned int i = 0; i < turns; i++) {
		struct stream *stream = order[i];
		__u64 rate = steady_charged_rate(&stream->reservation.demand);

		stream->moved_ns = moved_ns(sim, stream, sim->env.now_ns + busy_ns);
		busy_ns += seek_ns + 5 * MS +
			   transfer_ns(stream, steady_scale(rate, stream->moved_ns, SECOND));
		stream->done_ns = busy_ns;
	}
	return busy_ns;
}

static void run_cycle(struct simulation *sim)
{
	struct steady_admission *admission = &sim->admission;
	struct stream *stream, *order[SITE_STREAMS];
	__u64 busy_ns, memory = 0, now_ns = sim->env.now_ns, end_ns;
	unsigned int turns = 0;

	sim->env.backlog_ns = sim->late_ns;
	steady_model_cycle(admission, &sim->env);
	audit_books(sim);

	for_each_stream(sim, stream) {
		const struct steady_reservation *reservation = &stream->reservation;

		/* What a smaller buffer has no room for is let go. */
		if (!reservation->demand.writes && stream->buffer_ns > buffer_ns(sim, stream))
			stream->mark_ns =
				steady_min(stream->mark_ns, now_ns + buffer_ns(sim, stream));
		stream->buffer_ns = buffer_ns(sim, stream);

		/* A tight bound has had its data written whenever half of it had passed. */
		if (stream->was_tight && !reservation->cost.tight)
			stream->mark_ns = steady_max(stream->mark_ns,
						     steady_excess(now_ns, stream->bound_ns / 2));
		stream->was_tight = reservation->cost.tight;
		if (reservation->picked)
			order[turns++] = stream;
		if (!reservation->demand.scheduled)
			memory += reservation->cost.memory;
	}

	busy_ns = sweep(sim, order, turns);
	sim->late_ns = steady_excess(sim->late_ns + busy_ns, admission->length_ns);
	end_ns = now_ns + admission->length_ns;
	if (sim->late_ns > admission->length_ns / LATE_DIVISOR)
		fault(sim, "a sweep ends %llu ms after its cycle", sim->late_ns / MS);

	for_each_stream(sim, stream) {
		if (!stream->reservation.picked) {
			check_deadline(sim, stream, end_ns);
			continue;
		}
		check_deadline(sim, stream, end_ns + sim->late_ns - (busy_ns - stream->done_ns));
		stream->mark_ns += stream->moved_ns;
	}

	/* Schedules are simulated under a fixed cycle of 1 s only. */
	if (sim->demand_table.mean.bytes && !admission->params.adaptive)
		read_schedules(sim, steady_excess(admission->length_ns * 9 / 10, busy_ns),
			       admission->budget.memory - memory);
	sim->env.now_ns = end_ns;
}

void run_cycles(struct simulation *sim, unsigned int cycles)
{
	while (cycles--)
		run_cycle(sim);
}

__u32 ramp(struct simulation *sim, struct steady_demand demand)
{
	for (unsigned int refusals = 0; refusals < RAMP_PATIENCE; run_cycle(sim))
		refusals = arrive(sim, demand) ? 0 : refusals + 1;
	return sim->admission.load.streams;
}
