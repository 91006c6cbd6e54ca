// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "shared/plan/shelf.h"

static bool sample(const struct steady_slots *slots, __u64 *offsets,
		   struct steady_schedule *schedule)
{
	struct steady_sampler sampler = steady_sampler_begin(schedule, offsets, slots->slot_ns);

	for (size_t i = 0; i < slots->count; i++) {
		const __u64 bytes = slots->bytes[i];

		if (!steady_sampler_add(&sampler, &bytes, 1))
			return false;
	}
	return steady_sampler_end(&sampler);
}

static enum outcome load(const struct ask *ask, struct film *film)
{
	struct steady_slots *slots;
	enum outcome outcome = ask_load_schedule(ask, &slots);
	__u32 seconds;

	if (outcome)
		return outcome;
	seconds = steady_schedule_seconds(slots->count, slots->slot_ns);
	film->path = strdup(ask->schedule_path);
	film->slot_ns = ask->slot_ns;
	film->schedule.offsets = calloc(seconds + 1, sizeof(*film->schedule.offsets));

	if (!film->path || !film->schedule.offsets)
		outcome = fail_errno(ENOMEM, "cannot load %s", ask->schedule_path);
	else if (!seconds || !sample(slots, film->schedule.offsets, &film->schedule))
		outcome = fail(OUTCOME_USAGE, "%s: the schedule is past a limit", film->path);
	steady_free_schedule(slots);
	return outcome;
}

enum outcome shelf_prepare(struct shelf *shelf, struct kind *kind)
{
	struct film *film = shelf->films, *end = film + shelf->count;
	struct ask *ask = &kind->ask;
	enum outcome outcome = ask_check(ask);

	if (outcome || !ask->schedule_path)
		return outcome;
	while (film < end &&
	       (film->slot_ns != ask->slot_ns || strcmp(film->path, ask->schedule_path) != 0))
		film++;

	if (film == end) {
		if (shelf->count == SHELF_FILMS_MAX)
			return fail(OUTCOME_USAGE, "a plan can have at most %d different schedules",
				    SHELF_FILMS_MAX);
		shelf->count++;
		outcome = load(ask, film);
	}
	ask->schedule_path = film->path;
	kind->schedule = &film->schedule;
	return outcome;
}

void shelf_clear(struct shelf *shelf)
{
	while (shelf->count) {
		struct film *film = &shelf->films[--shelf->count];

		free(film->path);
		free(film->schedule.offsets);
	}
}
