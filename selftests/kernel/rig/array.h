/* SPDX-License-Identifier: GPL-2.0 */
/* Stacked devices on two emulated disks. Their spans are written out here, not resolved. */
#ifndef RIG_ARRAY_H
#define RIG_ARRAY_H

#include "disk.h"

/* Each lies on the same two disks, in a part of its own. The first half of "joined" is on one. */
extern const struct disk joined_array, striped_array, mirrored_array, encrypted_array;

/* As disk_prepare() for both disks, with a cycle of SHORT_CYCLE_MS. Loads the stack. */
void array_prepare(const struct disk *array);

/* What that loads. The spans may be changed, and there is room for one more. */
struct steady_load_stack array_stack(const struct disk *array, struct steady_span spans[3]);
int try_load_stack(struct steady_load_stack request);

#endif
