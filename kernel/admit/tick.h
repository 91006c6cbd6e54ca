/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_ADMIT_TICK_H
#define STEADY_ADMIT_TICK_H

struct work_struct;

void steady_tick(struct work_struct *work);

#endif
