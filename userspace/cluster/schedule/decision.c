// SPDX-License-Identifier: GPL-2.0
/*
 * Admission to the schedule: the first start at which no disk or link is overloaded in any round.
 *
 * A title's fragments go round its disks, so a playback is on one of them in each round, and
 * on the next in the round after. Playbacks that share a disk in one round thus share one in
 * all, and starting a round later is joining the next such group:
 *
 *              round 0  1  2  3
 *   disk 0          AB  C  D  AB       A newcomer that does not fit beside A and B
 *   disk 1          D   AB C  D        waits a round, and goes with C.
 *   disk 2          C   D  AB C
 *
 * Fragments differ in size and playbacks end, so each round is checked.
 */
#include "cluster/schedule/admission.h"

/* The steps from @first on that fall in its round. */
static size_t round_end(const struct slot_request *request, size_t first, uint32_t delay)
{
	const int64_t round = slot_request_round(request, first, delay);
	size_t end = first + 1;

	while (end < request->nr_steps && slot_request_round(request, end, delay) == round)
		end++;
	return end;
}

/* The resource that the steps from @first up to @end overload, or NULL. */
static struct resource *overload(const struct slot_table *slots, const struct slot_request *request,
				 size_t first, size_t end, uint32_t delay, unsigned int level)
{
	const struct step *steps = request->steps;
	const int64_t round = slot_request_round(request, first, delay);
	struct need needs[NEEDS_MAX];
	struct resource *full = NULL;
	size_t count = 0;

	for (size_t i = first; i < end; i++) {
		count = route_needs(request->route, steps[i].column, steps[i].pages[level], needs);
		for (size_t j = 0; j < count; j++) {
			struct resource *resource = needs[j].resource;

			resource->pending += needs[j].amount;
			if (resource->capacity != RESOURCE_UNLIMITED &&
			    slot_table_booked(slots, resource, round) + resource->pending >
				    resource->capacity)
				full = full ?: resource;
		}
	}

	/* The needs of the last step are still at hand. */
	for (size_t i = end; i-- > first;) {
		if (i + 1 < end)
			count = route_needs(request->route, steps[i].column, 0, needs);
		for (size_t j = 0; j < count; j++)
			needs[j].resource->pending = 0;
	}
	return full;
}

/* The first step that is in @round or later, or else the very first. */
static size_t step_of_round(const struct slot_request *request, uint32_t delay, int64_t round)
{
	const size_t step =
		bisect(i, request->nr_steps, slot_request_round(request, i, delay) >= round);

	return step < request->nr_steps ? step : 0;
}

/*
 * What stood in the way of one delay is likely to stop the next too. So the search begins at
 * @crowded, the round in which the last failed, and goes round from there.
 */
static struct resource *try_delay(const struct slot_table *slots,
				  const struct slot_request *request, uint32_t delay,
				  int64_t *crowded)
{
	const size_t start = step_of_round(request, delay, *crowded);
	size_t first = start;

	do {
		const size_t end = round_end(request, first, delay);
		struct resource *full =
			overload(slots, request, first, end, delay, request->lowest_level);

		if (full) {
			*crowded = slot_request_round(request, first, delay);
			return full;
		}
		first = end < request->nr_steps ? end : 0;
	} while (first != start);
	return NULL;
}

static void choose_levels(const struct slot_table *slots, const struct slot_request *request,
			  uint32_t delay, uint8_t *levels)
{
	for (size_t first = 0, end; first < request->nr_steps; first = end) {
		unsigned int level = request->best_level;

		end = round_end(request, first, delay);
		while (level < request->lowest_level &&
		       overload(slots, request, first, end, delay, level))
			level++;
		memset(levels + first, level, end - first);
	}
}

struct decision decide(const struct slot_table *slots, const struct slot_request *request,
		       uint8_t *levels)
{
	struct resource *first_full = NULL;
	int64_t crowded = request->present;
	uint32_t delay = request->delay_least;

	do {
		struct resource *full = try_delay(slots, request, delay, &crowded);

		if (!full) {
			choose_levels(slots, request, delay, levels);
			return (struct decision){ .delay = delay };
		}
		first_full = first_full ?: full;
	} while (delay++ < request->delay_most);
	return (struct decision){ .full = first_full };
}
