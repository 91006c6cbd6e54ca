/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_BLOCK_RAID_H
#define STEADY_BLOCK_RAID_H

#include "shared/block/layer.h"

/* md's own limit is 1920, and device-mapper's 253. No stack has more than 64 disks. */
#define RAID_MEMBERS_MAX 256

enum raid_level {
	RAID_LINEAR,
	RAID_0,
	RAID_1,
	RAID_10
};

struct raid_member {
	dev_t device;
	/* A member and the one that is replacing it share a slot. */
	unsigned int slot;
	uint64_t offset;
	uint64_t size;
};

/* An array of md or of device-mapper. Sizes are in bytes. */
struct raid {
	enum raid_level level;
	uint64_t chunk;
	unsigned int slots;
	/* For RAID_10. With @is_offset, far copies follow each other stripe by stripe. */
	unsigned int near_copies;
	unsigned int far_copies;
	bool is_offset;
	/* Those that have failed, and spares, are left out. */
	struct raid_member members[RAID_MEMBERS_MAX];
	unsigned int count;
};

/* Adds the array to @layer, at @start and cut to @length. Fails if its shape makes no sense. */
bool raid_lay_out(const struct raid *raid, uint64_t start, uint64_t length, struct layer *layer);

#endif
