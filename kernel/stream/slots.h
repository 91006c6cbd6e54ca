/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STREAM_SLOTS_H
#define STEADY_STREAM_SLOTS_H

#include "model/schedule.h"

/**
 * struct steady_slots - a schedule as a program gives it
 * @address: of its slots
 * @slot_ns: the length of each
 * @count: how many there are
 */
struct steady_slots {
	u64 address;
	u64 slot_ns;
	u64 count;
};

/* Whether the three fields of a schedule are within their limits; an errno if not. */
int steady_slots_check(struct steady_slots call);

/* Reads the caller's slots into @schedule, which must be freed even if this fails. */
int steady_slots_load(struct steady_schedule *schedule, struct steady_slots call);

void steady_slots_free(struct steady_schedule *schedule);

#endif
