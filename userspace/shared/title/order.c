// SPDX-License-Identifier: GPL-2.0
/*
 * The order in which the frames of one fragment are worth reading.
 *
 * A frame is taken to need every frame that is referred to and decoded before it, back to
 * the last fresh one. Of the frames whose needs are met, the next is the one that does most
 * to shorten the gaps in what is shown: that for which the product of the times to the
 * chosen frames on either side is highest. One that only opens the way to such a frame has a
 * share of that.
 *
 * Eight frames that stand alone come out as 0 4 2 6 1 3 5 7. Of I B B P B B P, the P frames
 * come first, and then the B frames, first one of each pair.
 */
#include <stdlib.h>

#include "shared/title/layering.h"
#include "shared/util/alloc.h"
#include "shared/util/util.h"

#define NONE SIZE_MAX
/* More than the frames that are referred to in a pyramid of B frames. */
#define FORESIGHT 8

struct candidate {
	/* The last of the frames that it needs, or NONE. */
	size_t parent;
	/* The next frame that is referred to and needs it, or NONE. */
	size_t heir;
	bool is_chosen;
	/* The times of the chosen frames that are shown next to it. */
	int64_t before_ns, after_ns;
};

struct choice {
	const struct frame *frames;
	struct candidate *candidates;
	size_t count;
	size_t *order;
	size_t chosen;
};

static void choose(struct choice *choice, size_t number)
{
	const int64_t time_ns = choice->frames[number].time_ns;

	choice->candidates[number].is_chosen = true;
	choice->order[choice->chosen++] = number;
	for (size_t i = 0; i < choice->count; i++) {
		struct candidate *candidate = &choice->candidates[i];

		if (time_ns <= choice->frames[i].time_ns)
			candidate->before_ns = MAX(candidate->before_ns, time_ns);
		else
			candidate->after_ns = MIN(candidate->after_ns, time_ns);
	}
}

static double gain_of(const struct choice *choice, size_t number)
{
	double most = 0;

	for (int frames = 1; frames <= FORESIGHT && number != NONE; frames++) {
		const struct candidate *candidate = &choice->candidates[number];
		const int64_t time_ns = choice->frames[number].time_ns;

		most = MAX(most, (double)(time_ns - candidate->before_ns) *
					 (double)(candidate->after_ns - time_ns) / frames);
		number = candidate->heir;
	}
	return most;
}

static size_t best_of(const struct choice *choice)
{
	double best_gain = -1;
	size_t best = 0;

	for (size_t i = 0; i < choice->count; i++) {
		const struct candidate *candidate = &choice->candidates[i];

		if (candidate->is_chosen ||
		    (candidate->parent != NONE &&
		     !choice->candidates[candidate->parent].is_chosen) ||
		    gain_of(choice, i) <= best_gain)
			continue;
		best_gain = gain_of(choice, i);
		best = i;
	}
	return best;
}

size_t order_frames(const struct frame *frames, size_t count, int64_t end_ns, bool runs_on,
		    size_t *order)
{
	struct choice choice = { frames, alloc_array(NULL, count, sizeof(*choice.candidates)),
				 count, .order = order };
	size_t parent = NONE, last_fresh = 0, base;
	int64_t start_ns = INT64_MAX;

	for (size_t i = 0; i < count; i++)
		start_ns = MIN(start_ns, frames[i].time_ns);
	for (size_t i = 0; i < count; i++) {
		if (frames[i].is_fresh) {
			parent = NONE;
			last_fresh = i;
		}
		choice.candidates[i] =
			(struct candidate){ parent, NONE, false, start_ns - 1, end_ns };
		if (frames[i].is_disposable)
			continue;
		if (parent != NONE)
			choice.candidates[parent].heir = i;
		parent = i;
	}

	choose(&choice, 0);
	for (size_t i = MAX(last_fresh, 1); runs_on && i < count; i++)
		if (!frames[i].is_disposable)
			choose(&choice, i);
	base = choice.chosen;

	while (choice.chosen < count)
		choose(&choice, best_of(&choice));
	free(choice.candidates);
	return base;
}
