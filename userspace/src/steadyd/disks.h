/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYD_DISKS_H
#define STEADY_STEADYD_DISKS_H

#include <stdbool.h>

#include "shared/util/report.h"

/* The daemon's watch on block devices, which starts the workers. */

/* Calls @on_change after each event. Rescan afterwards, so that no disk is missed. */
enum exit_status disks_watch(void (*on_change)(void));

/* Attends to every disk, and to the stacks. With @afresh, work under way starts over. */
void disks_rescan(bool afresh);

#endif
