// SPDX-License-Identifier: GPL-2.0
#include <sys/param.h>

#include "../lib/clock.h"
#include "plan.h"

/* The others have this long to get going before the first player starts. */
#define LEAD_NS (2 * SECOND)

bool power_is_cut(const struct plan *plan)
{
	return plan->cut && now_ns() >= plan->end_ns;
}

int64_t stage_ns(const struct plan *plan)
{
	return (plan->ramp_s + plan->hold_s) * SECOND;
}

void start_clock(struct plan *plan)
{
	plan->start_ns = now_ns() + LEAD_NS;
	plan->end_ns = plan->start_ns + MAX(plan->nr_stages, 1) * stage_ns(plan);
	plan->hold_ns = plan->end_ns - plan->hold_s * SECOND;
	plan->latest_end_ns = plan->hold_ns + MAX(plan->hold_s, plan->hold_max_s) * SECOND;
}
