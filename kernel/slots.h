/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SLOTS_H
#define STEADY_SLOTS_H

#include "model/schedule.h"

/* Whether the three fields of a schedule are within their limits; an errno if not. */
int steady_slots_check(const struct steady_reserve *call);

/* Reads the caller's slots into @schedule, which must be freed even if this fails. */
int steady_slots_load(struct steady_schedule *schedule, const struct steady_reserve *call);

void steady_slots_free(struct steady_schedule *schedule);

#endif
