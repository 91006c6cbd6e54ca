/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_MODEL_COMBINATION_H
#define STEADY_MODEL_COMBINATION_H

#include "disk_state.h"

/* Trades memory for disk time, or back, in a cycle whose members have just been picked. */
void steady_combination_step(struct steady_books *books, const struct steady_scene *scene);

#endif
