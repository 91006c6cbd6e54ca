/* SPDX-License-Identifier: GPL-2.0 */
/* Prints what `steadyctl plan` has found. */
#ifndef STEADY_STEADYCTL_PLAN_OUTPUT_H
#define STEADY_STEADYCTL_PLAN_OUTPUT_H

#include "shared/plan/capacity.h"
#include "shared/plan/replay.h"

struct plan_output_style {
	bool json;
	/* Leave the table out. */
	bool summary;
};

/* @richer is the capacity with twice the memory, or NULL. */
enum exit_status plan_output_capacity(const struct machine *machine, const struct mix *mix,
				      const struct capacity *capacity,
				      const struct capacity *richer,
				      struct plan_output_style style);

enum exit_status plan_output_replay(const struct machine *machine, const struct replay *replay,
				    struct plan_output_style style);

#endif
