// SPDX-License-Identifier: LGPL-2.1-or-later
#include <errno.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

#include "lib/steady/pace.h"

/* Times are rounded when they are written, and may be this far out, or half a slot. */
#define ROUNDING_MAX_S 0.1
/* The kernel keeps a schedule by the second, so the order within one matters little. */
#define DISORDER_MAX_S 1.0

/* Each step must be like the first, and one even pace must explain all the times. */
static bool keeps_pace(struct steady_pace *pace, double time)
{
	const double step = time - pace->last, steps = (double)pace->count;
	double rounding, least, most;

	if (pace->count == 1)
		pace->first_step = step;
	rounding = pace->first_step / 2 < ROUNDING_MAX_S ? pace->first_step / 2 : ROUNDING_MAX_S;
	least = (time - pace->first - rounding) / steps;
	most = (time - pace->first + rounding) / steps;
	if (pace->count == 1 || least > pace->least)
		pace->least = least;
	if (pace->count == 1 || most < pace->most)
		pace->most = most;
	return fabs(step - pace->first_step) <= rounding && pace->least <= pace->most;
}

static int fail_order(struct steady_lines *lines, double time, double earlier)
{
	return steady_lines_fail(lines, EBADMSG, "the time %g s is not after %g s", time, earlier);
}

static int judge_earliest(struct steady_pace *pace, struct steady_lines *lines)
{
	const struct steady_tick tick = *pace->waiting;

	memmove(pace->waiting, pace->waiting + 1, --pace->nr_waiting * sizeof(tick));
	if (!pace->count) {
		pace->first = tick.time;
	} else if (tick.time <= pace->last) {
		lines->number = tick.line;
		return fail_order(lines, tick.time, pace->last);
	} else if (!keeps_pace(pace, tick.time)) {
		lines->number = tick.line;
		return steady_lines_fail(
			lines, EBADMSG,
			"the time %g s is out of step; the slots must all be %g s long, as the first is",
			tick.time, pace->first_step);
	}
	pace->last = tick.time;
	pace->count++;
	return 0;
}

int steady_pace_add(struct steady_pace *pace, struct steady_lines *lines, double time)
{
	size_t at = pace->nr_waiting;

	if (at && time <= pace->waiting[at - 1].time - DISORDER_MAX_S)
		return fail_order(lines, time, pace->waiting[at - 1].time);
	for (; at && pace->waiting[at - 1].time > time; at--)
		pace->waiting[at] = pace->waiting[at - 1];
	pace->waiting[at] = (struct steady_tick){ .time = time, .line = lines->number };
	return ++pace->nr_waiting > STEADY_PACE_WINDOW ? judge_earliest(pace, lines) : 0;
}

int steady_pace_end(struct steady_pace *pace, struct steady_lines *lines)
{
	int ret = 0;

	while (!ret && pace->nr_waiting)
		ret = judge_earliest(pace, lines);
	return ret;
}
