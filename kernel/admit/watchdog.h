/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_ADMIT_WATCHDOG_H
#define STEADY_ADMIT_WATCHDOG_H

#include "core/disk.h"

void steady_watchdog_init(struct steady_watchdog *watchdog);

/* To be called after each call of dispatch, with whether it yielded a request. */
void steady_watchdog_note(struct steady_disk *disk, bool dispatched, u64 now);

#endif
