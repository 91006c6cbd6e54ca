/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_BLOCK_MAPPER_H
#define STEADY_BLOCK_MAPPER_H

#include "shared/block/disk.h"
#include "shared/block/layer.h"
#include "shared/block/obstacle.h"

/* DM_NAME_LEN */
#define MAPPER_NAME_SIZE 128

struct mapper_name {
	char text[MAPPER_NAME_SIZE];
};

bool mapper_owns(const struct disk *device);

/* As in /dev/mapper. For a device that is not device-mapper's, the kernel's name. */
struct mapper_name mapper_name(const struct disk *device);

/* Only root may. */
bool mapper_read(const struct disk *device, struct layer *layer, struct obstacle *obstacle);

/* The number of dm-crypt targets in the device's table; 0 if that cannot be read. */
unsigned int mapper_count_crypts(const struct disk *device);

#endif
