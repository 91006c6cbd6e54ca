/* SPDX-License-Identifier: GPL-2.0 */
/* The schedule table: what is booked of each disk and each link, in each round to come. */
#ifndef STEADY_SCHEDULE_GRID_H
#define STEADY_SCHEDULE_GRID_H

#include <stddef.h>
#include <stdint.h>

/* Nothing is booked further ahead: 36 hours of the shortest round, and a wait. */
#define GRID_ROUNDS_MAX (1 << 20)
#define LANE_UNLIMITED UINT32_MAX
#define LANE_NAME_SIZE 64

enum lane_kind {
	/* In microseconds. */
	LANE_DISK,
	/* A node's link, in pages. */
	LANE_IN,
	LANE_OUT,
};

struct lane {
	enum lane_kind kind;
	/* The depot's id, or the node's name. */
	char name[LANE_NAME_SIZE];
	/* In a round. */
	uint32_t capacity;
	/* From the grid's first round on; nothing is booked beyond. */
	uint32_t *booked;
	size_t rounds;
	/* For whoever is adding a round up; 0 between calls. */
	uint64_t pending;
};

/* It starts out zeroed. */
struct grid {
	int64_t first_round;
	/* By kind and name. */
	struct lane **lanes;
	size_t nr_lanes;
};

/* Finds it, or makes an unlimited one. It lasts as long as the grid. */
struct lane *grid_lane(struct grid *grid, enum lane_kind kind, const char *name);

/* Forgets the rounds before @round, which is not before the first. */
void grid_advance(struct grid *grid, int64_t round);

/* Forgets all bookings, and begins at @round. */
void grid_clear(struct grid *grid, int64_t round);
void grid_free(struct grid *grid);

static inline uint32_t grid_booked(const struct grid *grid, const struct lane *lane, int64_t round)
{
	const uint64_t at = round - grid->first_round;

	return at < lane->rounds ? lane->booked[at] : 0;
}

/* Rounds that are past are left out. */
void grid_add(const struct grid *grid, struct lane *lane, int64_t round, int64_t amount);

#endif
