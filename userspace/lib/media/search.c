// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Walking an index, and finding units in it.
 */
#include <errno.h>
#include <sys/param.h>

#include "lib/media/format.h"

const struct steady_unit *steady_index_next(struct index_walk *walk)
{
	if (walk->used == walk->count) {
		walk->count =
			steady_index_units(walk->index, walk->number, walk->units,
					   INDEX_WALK_UNITS - walk->number % INDEX_WALK_UNITS);
		walk->used = 0;
	}
	if (!walk->count)
		return NULL;
	walk->number++;
	return &walk->units[walk->used++];
}

const struct steady_unit *steady_index_next_frame(struct index_walk *walk)
{
	const struct steady_unit *unit;

	do
		unit = steady_index_next(walk);
	while (unit && unit->track != walk->index->summary.main_track);
	return unit;
}

/* The last key unit of @track up to @number that is shown by @time_ns, or else the first. */
static int64_t key_before(const struct steady_index *index, uint32_t track, uint64_t number,
			  int64_t time_ns)
{
	struct index_walk walk = { .index = index };
	const struct steady_unit *unit;

	for (uint64_t end = number + 1, first; end; end = first) {
		first = (end - 1) - (end - 1) % INDEX_WALK_UNITS;
		for (size_t i = steady_index_units(index, first, walk.units, end - first); i--;) {
			unit = &walk.units[i];
			if (unit->track == track && (unit->flags & STEADY_UNIT_KEY) &&
			    unit->time_ns <= time_ns)
				return first + i;
		}
	}

	while ((unit = steady_index_next(&walk)))
		if (unit->track == track && (unit->flags & STEADY_UNIT_KEY))
			return walk.number - 1;
	return 0;
}

int64_t steady_index_key_by_unit(const struct steady_index *index, uint64_t number)
{
	struct steady_unit unit;

	if (!steady_index_units(index, number, &unit, 1))
		return -ERANGE;
	return key_before(index, unit.track, number, INT64_MAX);
}

/* The first block that goes beyond @due_ns or @offset, or the last. */
static uint64_t block_beyond(const struct steady_index *index, int64_t due_ns, uint64_t offset)
{
	uint64_t low = 0, high = (index->summary.units - 1) / INDEX_BLOCK_UNITS;

	while (low < high) {
		const uint64_t middle = (low + high) / 2;

		if (index->blocks[middle].due_ns > due_ns || index->blocks[middle].end > offset)
			high = middle;
		else
			low = middle + 1;
	}
	return low;
}

/* No unit is shown before it is due. */
int64_t steady_index_key_by_time(const struct steady_index *index, int64_t time_ns)
{
	const uint64_t end = (block_beyond(index, time_ns, UINT64_MAX) + 1) * INDEX_BLOCK_UNITS;

	if (time_ns < 0 || time_ns >= index->summary.duration_ns)
		return -ERANGE;
	return key_before(index, index->summary.main_track, MIN(end, index->summary.units) - 1,
			  time_ns);
}

uint64_t steady_index_unit_near(const struct steady_index *index, uint64_t offset)
{
	return block_beyond(index, INT64_MAX, offset) * INDEX_BLOCK_UNITS;
}
