/* SPDX-License-Identifier: GPL-2.0 */
/* Prints what `steadyctl plan` has found. */
#ifndef STEADY_STEADYCTL_FORECAST_H
#define STEADY_STEADYCTL_FORECAST_H

#include "shared/plan/capacity.h"
#include "shared/plan/replay.h"

struct forecast_style {
	bool json;
	/* Leave the table out. */
	bool summary;
};

/* @richer is the capacity with twice the memory, or NULL. */
enum exit_status forecast_capacity(const struct world *world, const struct mix *mix,
				   const struct capacity *capacity, const struct capacity *richer,
				   struct forecast_style style);

enum exit_status forecast_replay(const struct world *world, const struct replay *replay,
				 struct forecast_style style);

#endif
