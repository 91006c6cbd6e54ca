/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_PRESSURE_H
#define STEADY_PRESSURE_H

#include <linux/types.h>

int steady_pressure_init(void);
void steady_pressure_exit(void);

/* The most that the machine can spare for all buffers now, those that it has included. */
u64 steady_pressure_allowance(void);

/* Memory has been reserved. It is watched until none is. */
void steady_pressure_watch(void);

#endif
