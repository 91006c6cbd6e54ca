// SPDX-License-Identifier: GPL-2.0
/*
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
#include "cluster/schedule/decision.h"

/* The steps from @first on that fall in its round. */
static size_t round_end(const struct application *application, size_t first, uint32_t delay)
{
	const int64_t round = application_round(application, first, delay);
	size_t end = first + 1;

	while (end < application->nr_steps && application_round(application, end, delay) == round)
		end++;
	return end;
}

/* The lane that the steps from @first up to @end overload, or NULL. */
static struct lane *overload(const struct grid *grid, const struct application *application,
			     size_t first, size_t end, uint32_t delay, unsigned int level)
{
	const struct step *steps = application->steps;
	const int64_t round = application_round(application, first, delay);
	struct need needs[NEEDS_MAX];
	struct lane *full = NULL;
	size_t count = 0;

	for (size_t i = first; i < end; i++) {
		count = route_needs(application->route, steps[i].column, steps[i].pages[level],
				    needs);
		for (size_t j = 0; j < count; j++) {
			struct lane *lane = needs[j].lane;

			lane->pending += needs[j].amount;
			if (lane->capacity != LANE_UNLIMITED &&
			    grid_booked(grid, lane, round) + lane->pending > lane->capacity)
				full = full ?: lane;
		}
	}

	/* The needs of the last step are still at hand. */
	for (size_t i = end; i-- > first;) {
		if (i + 1 < end)
			count = route_needs(application->route, steps[i].column, 0, needs);
		for (size_t j = 0; j < count; j++)
			needs[j].lane->pending = 0;
	}
	return full;
}

/* The first step that is in @round or later, or else the very first. */
static size_t step_of_round(const struct application *application, uint32_t delay, int64_t round)
{
	size_t low = 0, high = application->nr_steps;

	while (low < high) {
		const size_t middle = (low + high) / 2;

		if (application_round(application, middle, delay) < round)
			low = middle + 1;
		else
			high = middle;
	}
	return low < application->nr_steps ? low : 0;
}

/*
 * What stood in the way of one delay is likely to stop the next too. So the search begins at
 * @crowded, the round in which the last failed, and goes round from there.
 */
static struct lane *try_delay(const struct grid *grid, const struct application *application,
			      uint32_t delay, int64_t *crowded)
{
	const size_t start = step_of_round(application, delay, *crowded);
	size_t first = start;

	do {
		const size_t end = round_end(application, first, delay);
		struct lane *full =
			overload(grid, application, first, end, delay, application->lowest_level);

		if (full) {
			*crowded = application_round(application, first, delay);
			return full;
		}
		first = end < application->nr_steps ? end : 0;
	} while (first != start);
	return NULL;
}

static void choose_levels(const struct grid *grid, const struct application *application,
			  uint32_t delay, uint8_t *levels)
{
	for (size_t first = 0, end; first < application->nr_steps; first = end) {
		unsigned int level = application->best_level;

		end = round_end(application, first, delay);
		while (level < application->lowest_level &&
		       overload(grid, application, first, end, delay, level))
			level++;
		memset(levels + first, level, end - first);
	}
}

struct decision decide(const struct grid *grid, const struct application *application,
		       uint8_t *levels)
{
	struct lane *first_full = NULL;
	int64_t crowded = application->present;
	uint32_t delay = application->delay_least;

	do {
		struct lane *full = try_delay(grid, application, delay, &crowded);

		if (!full) {
			choose_levels(grid, application, delay, levels);
			return (struct decision){ .delay = delay };
		}
		first_full = first_full ?: full;
	} while (delay++ < application->delay_most);
	return (struct decision){ .full = first_full };
}
