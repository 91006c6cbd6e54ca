// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/param.h>

#include <steady.h>

#include "../lib/clock.h"
#include "files.h"
#include "film.h"

#define INVENTED_SECONDS 7200
#define WHY_BYTES 512

static struct film *new_film(int64_t slots, int64_t slot_ns)
{
	struct film *film = map_memory(sizeof(*film), MAP_PRIVATE);

	film->slots = slots;
	film->slot_ns = slot_ns;
	film->offsets = map_memory((slots + 1) * sizeof(*film->offsets), MAP_PRIVATE);
	return film;
}

static int64_t offset_at(const struct film *film, int64_t ns)
{
	int64_t slot = ns / film->slot_ns % film->slots, rounds = ns / film->slot_ns / film->slots;
	double part = (double)(ns % film->slot_ns) / film->slot_ns;
	const int64_t *offsets = film->offsets;

	return rounds * offsets[film->slots] + offsets[slot] +
	       (int64_t)(part * (offsets[slot + 1] - offsets[slot]));
}

static const struct film *find_rates(struct film *film)
{
	int64_t length_ns = film->slots * film->slot_ns;

	film->mean_rate = (double)film->offsets[film->slots] * SECOND / length_ns;
	film->peak_rate = film->mean_rate;
	for (int64_t ns = 0; ns < length_ns; ns += SECOND) {
		int64_t bytes = offset_at(film, ns + SECOND) - offset_at(film, ns);

		film->peak_rate = MAX(film->peak_rate, bytes);
	}
	return film;
}

const struct film *load_film(const char *path)
{
	struct steady_slots *schedule;
	char why[WHY_BYTES];
	struct film *film;

	if (steady_load_schedule(path, 0, &schedule, why, sizeof(why)))
		errx(1, "%s: %s", path, why);
	film = new_film(schedule->count, schedule->slot_ns);
	for (int64_t slot = 0; slot < film->slots; slot++)
		film->offsets[slot + 1] = film->offsets[slot] + schedule->bytes[slot];
	steady_free_schedule(schedule);
	return find_rates(film);
}

const struct film *invent_film(int64_t rate, int percent)
{
	struct film *film = new_film(INVENTED_SECONDS, SECOND);
	unsigned short seed[3] = { 0 };

	for (int64_t slot = 0; slot < film->slots; slot++) {
		double factor = 1 + (2 * erand48(seed) - 1) * percent / 100;

		film->offsets[slot + 1] = film->offsets[slot] + (int64_t)(factor * rate);
	}
	return find_rates(film);
}

int64_t film_bytes(const struct film *film, int64_t first, int64_t ns)
{
	return offset_at(film, first * film->slot_ns + ns) - film->offsets[first];
}

uint64_t *film_schedule(const struct film *film, int64_t first)
{
	uint64_t *schedule = calloc(film->slots, sizeof(*schedule));

	if (!schedule)
		err(1, "calloc");
	for (int64_t i = 0, slot = first; i < film->slots; i++, slot = (slot + 1) % film->slots)
		schedule[i] = film->offsets[slot + 1] - film->offsets[slot];
	return schedule;
}
