// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "shared/util/alloc.h"
#include "cluster/schedule/grid.h"

#define GROWTH_ROUNDS 1024

/* An array of these is what is meant. */
#define LANE_POINTER_BYTES sizeof(struct lane *)

static int compare(const struct lane *lane, enum lane_kind kind, const char *name)
{
	if (lane->kind != kind)
		return lane->kind < kind ? -1 : 1;
	return strncmp(lane->name, name, sizeof(lane->name) - 1);
}

struct lane *grid_lane(struct grid *grid, enum lane_kind kind, const char *name)
{
	size_t low = 0, high = grid->nr_lanes;
	struct lane *lane;

	while (low < high) {
		const size_t middle = (low + high) / 2;
		const int order = compare(grid->lanes[middle], kind, name);

		if (!order)
			return grid->lanes[middle];
		if (order < 0)
			low = middle + 1;
		else
			high = middle;
	}

	lane = alloc_zeroed(sizeof(*lane));
	*lane = (struct lane){ kind, .capacity = LANE_UNLIMITED };
	snprintf(lane->name, sizeof(lane->name), "%s", name);
	grid->lanes = alloc_array(grid->lanes, grid->nr_lanes + 1, LANE_POINTER_BYTES);
	memmove(grid->lanes + low + 1, grid->lanes + low,
		(grid->nr_lanes++ - low) * LANE_POINTER_BYTES);
	return grid->lanes[low] = lane;
}

void grid_advance(struct grid *grid, int64_t round)
{
	const uint64_t past = round - grid->first_round;

	for (size_t i = 0; i < grid->nr_lanes; i++) {
		struct lane *lane = grid->lanes[i];

		lane->rounds -= MIN(past, lane->rounds);
		if (lane->rounds)
			memmove(lane->booked, lane->booked + past,
				lane->rounds * sizeof(*lane->booked));
	}
	grid->first_round = round;
}

void grid_clear(struct grid *grid, int64_t round)
{
	for (size_t i = 0; i < grid->nr_lanes; i++)
		grid->lanes[i]->rounds = 0;
	grid->first_round = round;
}

void grid_free(struct grid *grid)
{
	for (size_t i = 0; i < grid->nr_lanes; i++) {
		free(grid->lanes[i]->booked);
		free(grid->lanes[i]);
	}
	free(grid->lanes);
	*grid = (struct grid){ 0 };
}

void grid_add(const struct grid *grid, struct lane *lane, int64_t round, int64_t amount)
{
	const int64_t at = round - grid->first_round;

	if (at < 0)
		return;
	if (at >= (int64_t)lane->rounds) {
		const size_t rounds = at + GROWTH_ROUNDS;

		lane->booked = alloc_array(lane->booked, rounds, sizeof(*lane->booked));
		memset(lane->booked + lane->rounds, 0,
		       (rounds - lane->rounds) * sizeof(*lane->booked));
		lane->rounds = rounds;
	}
	lane->booked[at] += amount;
}
