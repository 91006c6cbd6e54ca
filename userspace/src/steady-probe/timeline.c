// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "shared/util/alloc.h"
#include "shared/util/util.h"
#include "src/steady-probe/timeline.h"

/* A stream's buffer and a player's together smooth out what is shorter. */
#define WINDOW_S 4.0
/* Encoders put a key frame every 10 s at least, unless they are told otherwise. */
#define TABLE_STEP_MAX_S 12.0

/* The play between two marks, or the sum of several such. */
struct stretch {
	double bytes, seconds;
};

bool timeline_add(struct timeline *timeline, struct mark mark)
{
	size_t place = timeline->count;

	while (place && timeline->marks[place - 1].offset > mark.offset)
		place--;
	if (place && timeline->marks[place - 1].offset == mark.offset)
		return false;
	if (timeline->count == timeline->room) {
		timeline->room = 2 * timeline->room + 64;
		timeline->marks = alloc_array(timeline->marks, timeline->room, sizeof(mark));
	}
	memmove(&timeline->marks[place + 1], &timeline->marks[place],
		(timeline->count++ - place) * sizeof(mark));
	timeline->marks[place] = mark;
	return true;
}

void timeline_judge_table(struct timeline *timeline, int64_t bytes)
{
	const struct mark *first = timeline->marks, *last;

	if (timeline->count < 2)
		return;
	last = first + timeline->count - 1;
	timeline->is_whole =
		is_nearly_all(last->offset - first->offset, bytes) &&
		last->time_s - first->time_s <= TABLE_STEP_MAX_S * (double)(last - first);
}

double mark_seconds(const struct mark *from)
{
	return from[0].track == from[1].track ? MAX(from[1].time_s - from[0].time_s, 0) : 0;
}

static double rate_of(struct stretch stretch)
{
	return stretch.bytes / stretch.seconds;
}

static void extend(struct stretch *sum, struct stretch more)
{
	sum->bytes += more.bytes;
	sum->seconds += more.seconds;
}

static double find_peak(const struct stretch *steps, size_t count)
{
	struct stretch window = { 0 };
	double peak = 0;

	for (size_t from = 0, to = 0; to < count; to++) {
		extend(&window, steps[to]);
		for (; from < to && window.seconds - steps[from].seconds >= WINDOW_S; from++) {
			window.bytes -= steps[from].bytes;
			window.seconds -= steps[from].seconds;
		}
		if (window.seconds >= WINDOW_S)
			peak = MAX(peak, rate_of(window));
	}
	return peak;
}

static int by_rate(const void *one, const void *other)
{
	const double a = rate_of(*(const struct stretch *)one);
	const double b = rate_of(*(const struct stretch *)other);

	return (a > b) - (a < b);
}

/* It overwrites @steps, of which there is at least one. */
static double find_usual(struct stretch *steps, size_t count, double bytes)
{
	size_t last = 0, middle = 0;

	for (size_t i = 1; i < count; i++) {
		if (steps[last].seconds < WINDOW_S)
			extend(&steps[last], steps[i]);
		else
			steps[++last] = steps[i];
	}
	if (last && steps[last].seconds < WINDOW_S) {
		extend(&steps[last - 1], steps[last]);
		last--;
	}
	qsort(steps, last + 1, sizeof(*steps), by_rate);
	for (double below = steps->bytes; middle < last && below < bytes / 2;)
		below += steps[++middle].bytes;
	return rate_of(steps[middle]);
}

struct figures timeline_figures(const struct timeline *timeline)
{
	struct stretch *steps = alloc_array(NULL, timeline->count + 1, sizeof(*steps));
	struct figures figures = { .untimed = 1 };
	struct stretch timed = { 0 };
	double bytes = 0;
	size_t count = 0;

	for (size_t i = 0; i + 1 < timeline->count; i++) {
		const struct mark *mark = &timeline->marks[i];
		const struct stretch step = { (double)(mark[1].offset - mark->offset),
					      mark_seconds(mark) };

		bytes += step.bytes;
		if (step.seconds > 0) {
			steps[count++] = step;
			extend(&timed, step);
		}
	}
	if (count) {
		figures.seconds = timed.seconds;
		figures.untimed = 1 - timed.bytes / bytes;
		figures.peak = find_peak(steps, count);
		figures.usual = find_usual(steps, count, timed.bytes);
		figures.peak = MAX(figures.peak, figures.usual);
	}
	free(steps);
	return figures;
}
