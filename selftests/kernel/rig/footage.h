/* SPDX-License-Identifier: GPL-2.0 */
/* Recordings on a disk. The mark of each is made of its inode's number and generation. */
#ifndef RIG_FOOTAGE_H
#define RIG_FOOTAGE_H

#include "../../lib/footage.h"
#include "disk.h"
#include "guest.h"

/* Makes an empty file with a new name. @flags are for open(), and have the access mode. */
struct footage new_footage(const struct disk *disk, int flags);

int64_t footage_size(const struct footage *footage);

/* Whether the disk, not the page cache, has the first @bytes with the right checksum. */
bool footage_begins_right(const struct footage *footage, int64_t bytes);
/* The same, and the file ends there. */
bool footage_is_whole(const struct footage *footage, int64_t bytes);

/* The space that the file has beyond what its size needs, in whole pages. */
int64_t spare_bytes(const struct footage *footage);
/* The same, and the blocks of its data. */
int64_t allocated_bytes(const struct footage *footage);
/* How many runs of blocks on the disk the file has. */
int count_pieces(const struct footage *footage);

#endif
