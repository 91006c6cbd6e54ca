// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "cluster/schedule/slot_table.h"
#include "cluster/stripe/stripe.h"
#include "shared/util/alloc.h"

#define GROWTH_ROUNDS 1024

/* An array of these is what is meant. */
#define RESOURCE_POINTER_BYTES sizeof(struct resource *)

static int compare(const struct resource *resource, enum resource_kind kind, const char *name)
{
	if (resource->kind != kind)
		return resource->kind < kind ? -1 : 1;
	return strncmp(resource->name, name, sizeof(resource->name) - 1);
}

struct resource *slot_table_resource(struct slot_table *slots, enum resource_kind kind,
				     const char *name)
{
	const size_t low =
		bisect(i, slots->nr_resources, compare(slots->resources[i], kind, name) >= 0);
	struct resource *resource;

	if (low < slots->nr_resources && !compare(slots->resources[low], kind, name))
		return slots->resources[low];

	resource = alloc_zeroed(sizeof(*resource));
	*resource = (struct resource){ kind, .capacity = RESOURCE_UNLIMITED };
	snprintf(resource->name, sizeof(resource->name), "%s", name);
	slots->resources =
		alloc_array(slots->resources, slots->nr_resources + 1, RESOURCE_POINTER_BYTES);
	memmove(slots->resources + low + 1, slots->resources + low,
		(slots->nr_resources++ - low) * RESOURCE_POINTER_BYTES);
	return slots->resources[low] = resource;
}

void slot_table_advance(struct slot_table *slots, int64_t round)
{
	const uint64_t past = round - slots->first_round;

	for (size_t i = 0; i < slots->nr_resources; i++) {
		struct resource *resource = slots->resources[i];

		resource->rounds -= MIN(past, resource->rounds);
		if (resource->rounds)
			memmove(resource->booked, resource->booked + past,
				resource->rounds * sizeof(*resource->booked));
	}
	slots->first_round = round;
}

void slot_table_clear(struct slot_table *slots, int64_t round)
{
	for (size_t i = 0; i < slots->nr_resources; i++)
		slots->resources[i]->rounds = 0;
	slots->first_round = round;
}

void slot_table_free(struct slot_table *slots)
{
	for (size_t i = 0; i < slots->nr_resources; i++) {
		free(slots->resources[i]->booked);
		free(slots->resources[i]);
	}
	free(slots->resources);
	*slots = (struct slot_table){ 0 };
}

void slot_table_add(const struct slot_table *slots, struct resource *resource, int64_t round,
		    int64_t amount)
{
	const int64_t at = round - slots->first_round;

	if (at < 0)
		return;
	if (at >= (int64_t)resource->rounds) {
		const size_t rounds = at + GROWTH_ROUNDS;

		resource->booked = alloc_array(resource->booked, rounds, sizeof(*resource->booked));
		memset(resource->booked + resource->rounds, 0,
		       (rounds - resource->rounds) * sizeof(*resource->booked));
		resource->rounds = rounds;
	}
	resource->booked[at] += amount;
}
