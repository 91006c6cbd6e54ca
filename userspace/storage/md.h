/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STORAGE_MD_H
#define STEADY_STORAGE_MD_H

#include "common/disk.h"
#include "storage/layer.h"
#include "storage/obstacle.h"

bool md_owns(const struct disk *device);

/* Anyone may. */
bool md_read(const struct disk *device, struct layer *layer, struct obstacle *obstacle);

#endif
