/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_PROFILE_IDENTITY_H
#define STEADY_PROFILE_IDENTITY_H

#include <limits.h>

#include "shared/block/disk.h"

#define IDENTITY_SIZE 1024

struct identity {
	/* Printable. Two disks are the same if this is. */
	char text[IDENTITY_SIZE];
	/* For a file name, with room for suffixes. Different disks may share it. */
	char label[NAME_MAX - 32];
	/* Otherwise the disk has no serial number, and this holds only while it is attached. */
	bool is_lasting;
};

struct identity identity_of(const struct disk *disk);

#endif
