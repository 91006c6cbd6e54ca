/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_BLOCK_MD_H
#define STEADY_BLOCK_MD_H

#include "shared/block/disk.h"
#include "shared/block/layer.h"
#include "shared/block/obstacle.h"

bool md_owns(const struct disk *device);

/* Anyone may. */
bool md_read(const struct disk *device, struct layer *layer, struct obstacle *obstacle);

#endif
