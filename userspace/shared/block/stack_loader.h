/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_BLOCK_STACK_LOADER_H
#define STEADY_BLOCK_STACK_LOADER_H

#include "shared/block/stack.h"

/*
 * Brings the module's stacks up to date. A device has one if any of its disks uses steady,
 * nothing is built on it, and it can carry streams. Only a failure to load one of @wanted
 * is returned; that may be NULL.
 */
enum exit_status stack_loader_refresh(const struct disk_set *wanted);

/* Whether there is any device of md or device-mapper. */
bool stack_loader_has_work(void);

/* Whether a stack was loaded for @device and not taken away. Anyone may ask. */
bool stack_loader_has_loaded(const struct disk *device);

#endif
