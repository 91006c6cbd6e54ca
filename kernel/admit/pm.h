/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_ADMIT_PM_H
#define STEADY_ADMIT_PM_H

int steady_sleep_init(void);
void steady_sleep_exit(void);

#endif
