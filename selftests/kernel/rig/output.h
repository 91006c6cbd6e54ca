/* SPDX-License-Identifier: GPL-2.0 */
/* Recordings on a disk. The mark of each is made of its inode's number and generation. */
#ifndef RIG_OUTPUT_H
#define RIG_OUTPUT_H

#include "../../lib/pattern.h"
#include "disk.h"
#include "guest.h"

/* Makes an empty file with a new name. @flags are for open(), and have the access mode. */
struct output new_output(const struct disk *disk, int flags);

int64_t output_size(const struct output *output);

/* Whether the disk, not the page cache, has the first @bytes with the right checksum. */
bool output_begins_right(const struct output *output, int64_t bytes);
/* The same, and the file ends there. */
bool output_is_whole(const struct output *output, int64_t bytes);

/* The space that the file has beyond what its size needs, in whole pages. */
int64_t spare_bytes(const struct output *output);
/* The same, and the blocks of its data. */
int64_t allocated_bytes(const struct output *output);
/* How many runs of blocks on the disk the file has. */
int count_pieces(const struct output *output);

#endif
