/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYD_DISK_SETUP_H
#define STEADY_STEADYD_DISK_SETUP_H

#include "shared/block/disk.h"

/* Both go by the name of @known, which may have passed to another disk. */

bool disk_setup_is_needed(const struct disk *known);

/*
 * Selects steady if the disk's record is due, and gives it a curve. Returns when it has one,
 * does not use steady, or cannot have one.
 */
enum exit_status disk_setup_run(const struct disk *known);

#endif
