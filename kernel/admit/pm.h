/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_ADMIT_PM_H
#define STEADY_ADMIT_PM_H

#include <linux/types.h>

/* Whether the machine is on its way into or out of suspend or hibernation. */
bool steady_is_asleep(void);

int steady_sleep_init(void);
void steady_sleep_exit(void);

#endif
