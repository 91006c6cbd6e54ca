// SPDX-License-Identifier: GPL-2.0

#include "shared/util/alloc.h"
#include "shared/util/util.h"
#include "shared/plan/plan.h"

/* Without an interval, a cycle brings one stream, or this part of those that there are. */
#define GROWTH_DIVISOR 32

struct placed_stream {
	struct steady_reservation reservation;
	size_t part;
};

struct filler {
	const struct mix *mix;
	struct simulation *simulation;
	/* One for each stream, and one for the last to be offered. */
	struct placed_stream *streams;
	unsigned short random[3];
};

static uint64_t pick_skip_ns(struct filler *filler, const struct kind *kind)
{
	if (!kind->schedule || filler->mix->from_start)
		return 0;
	return nrand48(filler->random) % kind->schedule->seconds * NSEC_PER_SEC;
}

static struct steady_verdict offer(struct filler *filler, size_t part)
{
	struct simulation *simulation = filler->simulation;
	const struct kind *kind = &filler->mix->parts[part].kind;
	const uint64_t streams = simulation->admitted, skip_ns = pick_skip_ns(filler, kind);
	struct placed_stream *placed_stream = &filler->streams[streams];
	uint64_t gap_ns = filler->mix->interval_ns;
	struct steady_verdict verdict;

	if (!gap_ns)
		gap_ns = simulation->admission.length_ns / MAX(streams / GROWTH_DIVISOR, 1);
	simulation_advance(simulation, simulation->now_ns + gap_ns);

	placed_stream->part = part;
	verdict = simulation_admit(simulation, kind, skip_ns, &placed_stream->reservation);
	if (!verdict.refusal || filler->mix->interval_ns)
		return verdict;
	simulation_settle(simulation);
	return simulation_admit(simulation, kind, skip_ns, &placed_stream->reservation);
}

static void fill(struct filler *filler, struct capacity *capacity)
{
	const struct mix *mix = filler->mix;
	struct steady_verdict *verdict = &capacity->verdict;
	bool is_open = false;

	for (size_t part = 0; part < mix->nr_parts; part++) {
		for (uint64_t i = 0; i < mix->parts[part].count && !verdict->refusal; i++)
			*verdict = offer(filler, part);
		is_open |= !mix->parts[part].count;
	}
	capacity->is_short = verdict->refusal;

	for (size_t part = 0; is_open && !verdict->refusal; part = (part + 1) % mix->nr_parts)
		if (!mix->parts[part].count)
			*verdict = offer(filler, part);
	if (!verdict->refusal)
		simulation_settle(filler->simulation);
}

static void count(const struct filler *filler, struct capacity *capacity)
{
	capacity->admission = simulation_books(filler->simulation);
	for (uint64_t i = 0; i < filler->simulation->admitted; i++) {
		const struct placed_stream *placed_stream = &filler->streams[i];
		const uint64_t period_ns = capacity->admission.length_ns
					   << placed_stream->reservation.cost.shift;
		struct tally *tally = &capacity->tallies[placed_stream->part];

		if (!tally->admitted++ || period_ns < tally->period_least_ns)
			tally->period_least_ns = period_ns;
		tally->period_most_ns = MAX(tally->period_most_ns, period_ns);
	}
}

void capacity_find(const struct machine *machine, const struct mix *mix, struct capacity *capacity)
{
	struct filler filler = {
		.mix = mix,
		.simulation = simulation_new(machine),
		.streams = alloc_zeroed((STEADY_STREAMS_MAX + 1) * sizeof(*filler.streams)),
		.random = { 1, mix->seed, mix->seed >> 16 },
	};

	*capacity = (struct capacity){ 0 };
	filler.simulation->holds_schedules = true;
	fill(&filler, capacity);
	count(&filler, capacity);
	free(filler.streams);
	free(filler.simulation);
}
