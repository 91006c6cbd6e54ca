// SPDX-License-Identifier: GPL-2.0
/*
 * A zone is walked backwards, against the drive's look-ahead, however long that
 * is. Each step leaves a gap of a few tracks, because a drive also keeps what
 * passes under the head while it waits for the sector. The gap is random by
 * more than a track, so that the rotational delay is too.
 */
#include <limits.h>
#include <stdlib.h>

#include "shared/util/alloc.h"
#include "shared/util/clock.h"
#include "shared/profile/measure.h"

#define CLOSE_BYTES (8 * MIB)
/* Room for all the reads that a zone gets. */
#define SPAN_BYTES (3072 * MIB)
/* A small disk shrinks the pattern to keep this many steps in a zone. */
#define SPAN_STEPS_MIN 32
#define GRANULES_PER_STEP 8
/* How far from a read, in granules, the drive is taken to have cached. */
#define CACHED_GRANULES 2
/* Then a place that was read before has to do: only on a small disk, or after many retries. */
#define TRIES 32

void places_init(struct places *places, uint64_t capacity, uint64_t alignment)
{
	/* Another run must not find this one's places in the cache. */
	int64_t seed = clock_now_ns();

	*places = (struct places){
		.capacity = capacity,
		.alignment = alignment,
		.span = MIN(SPAN_BYTES, capacity / 8),
		.random = { seed, seed >> 16, seed >> 32 },
	};
	places->close = MIN(CLOSE_BYTES, places->span / SPAN_STEPS_MIN);
	places->granule = places->close / GRANULES_PER_STEP;
	places->visited = alloc_zeroed(capacity / places->granule / CHAR_BIT + 2);
}

static uint64_t align(const struct places *places, uint64_t offset)
{
	return offset - offset % places->alignment;
}

static uint64_t zone_start(const struct places *places, unsigned int zone)
{
	return (places->capacity - places->span) / (places->nr_zones - 1) * zone;
}

void places_set_zones(struct places *places, unsigned int nr_zones)
{
	uint64_t last = places->nr_zones ? places->cursors[places->nr_zones - 1] : places->capacity;

	places->nr_zones = nr_zones;
	for (unsigned int zone = 0; zone < nr_zones; zone++)
		places->cursors[zone] = zone_start(places, zone) + places->span;
	/* The last zone lies at the same place however many there are. */
	places->cursors[nr_zones - 1] = last;
}

uint64_t places_zone_offset(const struct places *places, unsigned int zone)
{
	return align(places, (places->capacity - 1) / (places->nr_zones - 1) * zone);
}

/* Two of the longest gaps: one to place the head, and one to the sample. */
uint64_t places_least_span(const struct places *places, uint64_t size)
{
	return 3 * places->close + 3 * places->alignment + size;
}

void places_confine(struct places *places, uint64_t span)
{
	places->span = places->cursors[0] = span;
	places->is_used_up[0] = true;
	places_lose_head(places);
}

static uint64_t random_below(struct places *places, uint64_t limit)
{
	return (uint64_t)(erand48(places->random) * (double)limit);
}

/* Triangular, which comes out more even than uniform when taken modulo a track. */
static uint64_t random_around(struct places *places, uint64_t mean, uint64_t reach)
{
	return mean - reach + random_below(places, reach) + random_below(places, reach);
}

static bool is_fresh(const struct places *places, uint64_t offset, uint64_t size)
{
	for (uint64_t i = offset / places->granule; i <= (offset + size) / places->granule; i++)
		if (isset(places->visited, i))
			return false;
	return true;
}

static struct place visit(struct places *places, uint64_t offset, uint64_t size, bool is_sample)
{
	uint64_t first = offset / places->granule, last = (offset + size) / places->granule;

	for (uint64_t i = first - MIN(first, CACHED_GRANULES); i <= last + CACHED_GRANULES; i++)
		setbit(places->visited, i);
	places->head = offset;
	places->knows_head = true;
	return (struct place){ .offset = offset, .size = size, .is_sample = is_sample };
}

struct place places_in_zone(struct places *places, unsigned int zone, uint64_t size)
{
	const uint64_t start = zone_start(places, zone);
	uint64_t *cursor = &places->cursors[zone];
	bool is_close = places->knows_head && places->head == *cursor;

	for (int i = 0; i < TRIES; i++) {
		uint64_t gap = random_around(places, places->close, places->close / 2);

		if (*cursor < start + gap + size) {
			*cursor = start + places->span;
			places->is_used_up[zone] = true;
			is_close = false;
		}
		if (!is_close)
			size = places->alignment;
		*cursor = align(places, *cursor - gap - size);
		if (places->is_used_up[zone] || is_fresh(places, *cursor, size))
			break;
	}
	return visit(places, *cursor, size, is_close);
}

struct place places_at_distance(struct places *places, uint64_t distance, uint64_t size)
{
	const uint64_t head = places->head, end = places->capacity - size;
	uint64_t offset = 0;
	bool in_reach = false;

	for (int i = 0; i < TRIES && places->knows_head; i++) {
		uint64_t stride =
			random_around(places, distance, MAX(distance / 32, places->close));
		bool backwards = random_below(places, 2);

		if (stride > (backwards ? head : end - head))
			continue;
		in_reach = true;
		offset = align(places, backwards ? head - stride : head + stride);
		if (is_fresh(places, offset, size))
			break;
	}
	if (in_reach && (is_fresh(places, offset, size) || places->span < SPAN_BYTES))
		return visit(places, offset, size, true);

	/* A read that the cache answered would not move the head. */
	for (int i = 0; i < TRIES; i++) {
		offset = align(places, random_below(places, end - distance));
		if (is_fresh(places, offset, size))
			break;
	}
	return visit(places, offset, size, false);
}

void places_lose_head(struct places *places)
{
	places->knows_head = false;
}
