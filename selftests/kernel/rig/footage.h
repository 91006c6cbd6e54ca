/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What recorders write. Each word holds its own offset and the file's inode
 * number and generation, so data that is misplaced, stale or another file's shows.
 */
#ifndef RIG_FOOTAGE_H
#define RIG_FOOTAGE_H

#include <stddef.h>

#include "disk.h"
#include "guest.h"

struct footage {
	const char *path;
	int file;
	uint64_t mark;
};

/* Makes an empty file with a new name. @flags are for open(), and have the access mode. */
struct footage new_footage(const struct disk *disk, int flags);

/* Page-aligned memory for @bytes of footage at any position. */
uint64_t *footage_buffer(size_t bytes);
/* Puts the @bytes from @position on into @buffer, and returns where in that they begin. */
const char *footage_fill(const struct footage *footage, uint64_t *buffer, int64_t position,
			 size_t bytes);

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
