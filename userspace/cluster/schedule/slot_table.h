/* SPDX-License-Identifier: GPL-2.0 */
/* The schedule table: what is booked of each disk and each link, in each round to come. */
#ifndef STEADY_SCHEDULE_SLOT_TABLE_H
#define STEADY_SCHEDULE_SLOT_TABLE_H

#include <stddef.h>
#include <stdint.h>

/* Nothing is booked further ahead: 36 hours of the shortest round, and a wait. */
#define SLOT_ROUNDS_MAX (1 << 20)
#define RESOURCE_UNLIMITED UINT32_MAX
#define RESOURCE_NAME_SIZE 64

enum resource_kind {
	/* In microseconds. */
	RESOURCE_DISK,
	/* A node's link, in pages. */
	RESOURCE_IN,
	RESOURCE_OUT,
};

struct resource {
	enum resource_kind kind;
	/* The depot's id, or the node's name. */
	char name[RESOURCE_NAME_SIZE];
	/* In a round. */
	uint32_t capacity;
	/* From the slot table's first round on; nothing is booked beyond. */
	uint32_t *booked;
	size_t rounds;
	/* For whoever is adding a round up; 0 between calls. */
	uint64_t pending;
};

/* It starts out zeroed. */
struct slot_table {
	int64_t first_round;
	/* By kind and name. */
	struct resource **resources;
	size_t nr_resources;
};

/* Finds it, or makes an unlimited one. It lasts as long as the slot table. */
struct resource *slot_table_resource(struct slot_table *slots, enum resource_kind kind,
				     const char *name);

/* Forgets the rounds before @round, which is not before the first. */
void slot_table_advance(struct slot_table *slots, int64_t round);

/* Forgets all bookings, and begins at @round. */
void slot_table_clear(struct slot_table *slots, int64_t round);
void slot_table_free(struct slot_table *slots);

static inline uint32_t slot_table_booked(const struct slot_table *slots,
					 const struct resource *resource, int64_t round)
{
	const uint64_t at = round - slots->first_round;

	return at < resource->rounds ? resource->booked[at] : 0;
}

/* Rounds that are past are left out. */
void slot_table_add(const struct slot_table *slots, struct resource *resource, int64_t round,
		    int64_t amount);

#endif
