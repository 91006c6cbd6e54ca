/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_ADMIT_PRESSURE_H
#define STEADY_ADMIT_PRESSURE_H

#include <linux/types.h>

int steady_pressure_init(void);
void steady_pressure_exit(void);

/* Memory has been reserved. It is watched until none is. */
void steady_pressure_watch(void);

#endif
