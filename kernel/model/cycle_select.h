/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_MODEL_CYCLE_SELECT_H
#define STEADY_MODEL_CYCLE_SELECT_H

#include "types.h"

/* Picks the reservations that have a turn in the cycle that begins. */
void steady_select_turns(struct steady_admission *admission);

#endif
