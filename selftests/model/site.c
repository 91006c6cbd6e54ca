// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "site.h"

#define FILE_BYTES (100 * MB)
#define RAMP_PATIENCE 60
/* Buffers are whole bytes. */
#define ROUNDING_NS MS
/* Schedules are read ahead by deadline, in steps of this. */
#define STEP_NS (50 * MS)
/* Large turns keep cycles from being quite level. A sweep may overrun by this part of one. */
#define LATE_DIVISOR 4

#define for_each_booked(site, stream) \
	for_each_stream(site, stream) \
		if ((stream)->member.booking.booked)

struct site *fixed_site(__u64 memory_limit, __u64 cycle_ns)
{
	struct site *site = calloc(1, sizeof(*site));
	struct steady_terms terms;

	if (!site)
		abort();
	site->curve = example_curve();
	terms = example_terms(&site->curve);
	terms.cycle_ns = cycle_ns;
	steady_books_init(&site->books, &terms);
	site->books.timetable = &site->timetable;
	site->scene.memory_limit = memory_limit;
	site->spread = true;
	return site;
}

struct site *adaptive_site(__u64 memory_limit)
{
	struct site *site = fixed_site(memory_limit, SECOND);

	site->books.terms.adaptive = true;
	return site;
}

__attribute__((format(printf, 2, 3))) static void fault(struct site *site, const char *format, ...)
{
	va_list values;
	int length;

	if (site->fault[0])
		return;
	length =
		snprintf(site->fault, sizeof(site->fault), "at %llu ms: ", site->scene.now_ns / MS);
	va_start(values, format);
	vsnprintf(site->fault + length, sizeof(site->fault) - length, format, values);
	va_end(values);
}

unsigned int period_of(const struct stream *stream)
{
	return 1U << stream->member.cost.shift;
}

__u64 count_steps(const struct site *site)
{
	const struct steady_steps *steps = &site->books.steps;

	return steps->combines + steps->splits + steps->stretches + steps->shrinks;
}

static __u64 lasts_ns(const struct stream *stream, __u64 bytes)
{
	return steady_scale(bytes, SECOND, steady_charged_rate(&stream->member.demand));
}

static __u64 buffer_ns(const struct site *site, const struct stream *stream)
{
	const struct steady_member *member = &stream->member;

	if (member->demand.direct || member->demand.scheduled)
		return (period_of(stream) + 1) * site->books.terms.cycle_ns;
	return lasts_ns(stream, member->cost.memory - 2 * STEADY_BUFFER_EDGE);
}

static __u64 transfer_ns(const struct stream *stream, __u64 bytes)
{
	return steady_scale(5 * bytes, CAPACITY + stream->place, CAPACITY);
}

static __u64 offset_after(const struct site *site, const struct stream *stream, __u64 ns)
{
	return steady_booking_offset(&stream->member.booking, site->scene.now_ns + ns);
}

static void audit_books(struct site *site)
{
	const struct steady_books *books = &site->books;
	__u64 memory = 0;
	struct stream *stream;

	for_each_stream(site, stream) {
		const struct steady_member *member = &stream->member;

		memory += member->cost.memory;
		if (member->cost.loss_ns > stream->bound_ns)
			fault(site, "a bound on loss has grown");
		if (member->demand.direct && period_of(stream) > 1)
			fault(site, "a direct stream is combined");
	}
	if (memory > books->budget.memory)
		fault(site, "the buffers are more than the budget says");
	if (books->budget.memory + site->scene.memory_elsewhere > site->scene.memory_limit)
		fault(site, "%llu bytes are reserved of %llu", books->budget.memory,
		      site->scene.memory_limit);
}

static struct stream *admit(struct site *site, struct steady_member member)
{
	struct stream *stream = site->streams;

	while (stream->member.link)
		if (++stream == site->streams + SITE_STREAMS)
			abort();

	*stream = (struct stream){ .member = member };
	if (site->spread)
		stream->place = site->arrivals * 37ULL % 101 * (CAPACITY - FILE_BYTES) / 100;
	stream->member.layout = example_file(stream->place, 1, FILE_BYTES, 0);
	site->verdict = steady_books_admit(&site->books, &site->scene, &stream->member);
	if (site->verdict.refusal)
		return NULL;

	/* A start is served apart from the cycles. */
	site->arrivals++;
	stream->bound_ns = site->verdict.loss_ns;
	stream->mark_ns = site->scene.now_ns + (member.demand.writes ? 0 : buffer_ns(site, stream));
	if (member.booking.schedule)
		stream->filled = offset_after(site, stream, buffer_ns(site, stream));
	audit_books(site);
	return stream;
}

struct stream *arrive(struct site *site, struct steady_demand demand)
{
	return admit(site, (struct steady_member){ .demand = demand });
}

struct stream *arrive_in_domain(struct site *site, __u64 rate, struct steady_domain *domain)
{
	return admit(site, (struct steady_member){ .demand.rate = rate, .domain = domain });
}

struct stream *arrive_reader(struct site *site, __u64 rate)
{
	return arrive(site, (struct steady_demand){ .rate = rate });
}

struct stream *arrive_scheduled(struct site *site, const struct steady_schedule *schedule,
				__u64 offset)
{
	return admit(site, (struct steady_member){
				   .booking = { .schedule = schedule, .offset = offset } });
}

void depart(struct site *site, struct stream *stream)
{
	steady_books_release(&site->books, &site->scene, &stream->member);
	audit_books(site);
}

/* How much of the stream its turn moves, as playing time, if that begins at @start_ns. */
static __u64 moved_ns(const struct site *site, const struct stream *stream, __u64 start_ns)
{
	const struct steady_member *member = &stream->member;

	if (!member->picked || member->demand.scheduled)
		return 0;
	if (member->demand.writes)
		return site->scene.now_ns - stream->mark_ns;
	return steady_min(lasts_ns(stream, member->cost.io_bytes),
			  steady_excess(start_ns + buffer_ns(site, stream), stream->mark_ns));
}

static void check_deadline(struct site *site, const struct stream *stream, __u64 end_ns)
{
	const struct steady_member *member = &stream->member;

	if (member->demand.scheduled || member->cost.tight)
		return;
	if (member->demand.writes && end_ns - stream->mark_ns > stream->bound_ns)
		fault(site, "data waits %llu ms, with a bound of %llu",
		      (end_ns - stream->mark_ns) / MS, stream->bound_ns / MS);
	if (!member->demand.writes && stream->mark_ns + ROUNDING_NS < end_ns)
		fault(site, "a reader with a period of %u runs dry %llu ms early",
		      period_of(stream), (end_ns - stream->mark_ns) / MS);
}

static __u64 scheduled_bytes(struct site *site, __u64 ns)
{
	struct stream *stream;
	__u64 bytes = 0;

	for_each_booked(site, stream)
		bytes += offset_after(site, stream, ns) - offset_after(site, stream, 0);
	return bytes;
}

/* How far ahead schedules are held: as far as the books say, if @memory has room for that. */
static __u64 horizon_ns(struct site *site, __u64 memory)
{
	__u64 ns = site->books.budget.read_ahead_ns + 2 * SECOND;

	while (scheduled_bytes(site, ns) > memory)
		ns = steady_div(ns - 1, STEP_NS) * STEP_NS;
	return ns;
}

/* Gives @free_ns to the schedules, earliest deadline first. */
static void read_schedules(struct site *site, __u64 free_ns, __u64 memory)
{
	__u64 horizon = horizon_ns(site, memory);
	struct stream *stream;

	for (__u64 ahead_ns = 0; ahead_ns < horizon + STEP_NS; ahead_ns += STEP_NS) {
		for_each_booked(site, stream) {
			__u64 goal = offset_after(site, stream, steady_min(ahead_ns, horizon));
			__u64 bytes =
				steady_min(steady_excess(goal, stream->filled),
					   steady_scale(free_ns, MB, transfer_ns(stream, MB)));

			free_ns -= steady_min(free_ns, transfer_ns(stream, bytes));
			stream->filled += bytes;
		}
	}

	site->scene.ahead_ns = 0;
	for_each_booked(site, stream) {
		__u64 needed = offset_after(site, stream, 2 * SECOND);

		stream->filled = steady_min(stream->filled, offset_after(site, stream, horizon));
		if (stream->filled < needed)
			fault(site, "a schedule is %llu bytes short", needed - stream->filled);
		site->scene.ahead_ns += transfer_ns(stream, steady_excess(stream->filled, needed));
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
static __u64 sweep(struct site *site, struct stream **order, unsigned int turns)
{
	__u64 seek_ns = site->spread && turns ? steady_min(3 * MS, 48 * MS / turns) : 0;
	__u64 busy_ns = site->spread ? 15 * MS : 0;

	qsort(order, turns, sizeof(struct stream *), by_place);
	for (unsigned int i = 0; i < turns; i++) {
		struct stream *stream = order[i];
		__u64 rate = steady_charged_rate(&stream->member.demand);

		stream->moved_ns = moved_ns(site, stream, site->scene.now_ns + busy_ns);
		busy_ns += seek_ns + 5 * MS +
			   transfer_ns(stream, steady_scale(rate, stream->moved_ns, SECOND));
		stream->done_ns = busy_ns;
	}
	return busy_ns;
}

static void run_cycle(struct site *site)
{
	struct steady_books *books = &site->books;
	struct stream *stream, *order[SITE_STREAMS];
	__u64 busy_ns, memory = 0, now_ns = site->scene.now_ns, end_ns;
	unsigned int turns = 0;

	site->scene.backlog_ns = site->late_ns;
	steady_books_cycle(books, &site->scene);
	audit_books(site);

	for_each_stream(site, stream) {
		const struct steady_member *member = &stream->member;

		/* What a smaller buffer has no room for is let go. */
		if (!member->demand.writes && stream->buffer_ns > buffer_ns(site, stream))
			stream->mark_ns =
				steady_min(stream->mark_ns, now_ns + buffer_ns(site, stream));
		stream->buffer_ns = buffer_ns(site, stream);

		/* A tight bound has had its data written whenever half of it had passed. */
		if (stream->was_tight && !member->cost.tight)
			stream->mark_ns = steady_max(stream->mark_ns,
						     steady_excess(now_ns, stream->bound_ns / 2));
		stream->was_tight = member->cost.tight;
		if (member->picked)
			order[turns++] = stream;
		if (!member->demand.scheduled)
			memory += member->cost.memory;
	}

	busy_ns = sweep(site, order, turns);
	site->late_ns = steady_excess(site->late_ns + busy_ns, books->length_ns);
	end_ns = now_ns + books->length_ns;
	if (site->late_ns > books->length_ns / LATE_DIVISOR)
		fault(site, "a sweep ends %llu ms after its cycle", site->late_ns / MS);

	for_each_stream(site, stream) {
		if (!stream->member.picked) {
			check_deadline(site, stream, end_ns);
			continue;
		}
		check_deadline(site, stream, end_ns + site->late_ns - (busy_ns - stream->done_ns));
		stream->mark_ns += stream->moved_ns;
	}

	/* Schedules are simulated under a fixed cycle of 1 s only. */
	if (site->timetable.mean.bytes && !books->terms.adaptive)
		read_schedules(site, steady_excess(books->length_ns * 9 / 10, busy_ns),
			       books->budget.memory - memory);
	site->scene.now_ns = end_ns;
}

void run_cycles(struct site *site, unsigned int cycles)
{
	while (cycles--)
		run_cycle(site);
}

__u32 ramp(struct site *site, struct steady_demand demand)
{
	for (unsigned int refusals = 0; refusals < RAMP_PATIENCE; run_cycle(site))
		refusals = arrive(site, demand) ? 0 : refusals + 1;
	return site->books.load.streams;
}
