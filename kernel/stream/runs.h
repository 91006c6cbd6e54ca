/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STREAM_RUNS_H
#define STEADY_STREAM_RUNS_H

#include "model/range_map.h"

/*
 * Fills an empty @ranges from a program's array, if it has given one. Free it even after an error.
 */
int steady_runs_load(struct steady_range_map *ranges, u64 address, u64 count);

/* A copy of a range map has the same runs, which last until each holder has freed them. */
void steady_runs_hold(const struct steady_range_map *ranges);
void steady_runs_free(const struct steady_range_map *ranges);

#endif
