/* SPDX-License-Identifier: GPL-2.0 */
/* Disks whose file systems have features that mkvolume leaves out. */
#ifndef RIG_VOLUME_H
#define RIG_VOLUME_H

#include "disk.h"

/* As disk_prepare(). If the disk is new, mkfs is given @features, and mount @options. */
void volume_prepare(const struct disk *disk, const char *features, const char *options);

/* Takes up to @most bytes of free space for as long as the returned file is open. */
int hoard(const struct disk *disk, int64_t most);

#endif
