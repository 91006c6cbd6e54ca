/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_PROFILE_TIMED_IO_H
#define STEADY_PROFILE_TIMED_IO_H

#include "shared/profile/scratch.h"

/* The fields of /sys/block/NAME/stat that other IO would move. */
struct disk_activity {
	uint64_t sectors_read;
	uint64_t sectors_written;
	/* Writes and flushes. */
	uint64_t writes;
	uint64_t discards;
	uint64_t in_flight;
};

/* Times single reads and writes, and tells whether each had the disk to itself. */
struct timed_io {
	const struct disk *disk;
	int fd;
	int stat_fd;
	char *buffer;
	size_t buffer_bytes;
	/* Whether the disk has a write cache to flush. */
	bool has_cache;
	/* As of the end of the last IO. */
	struct disk_activity activity;
};

struct reading {
	int64_t ns;
	/* Other IO ran during this one, or since the one before. */
	bool spoiled;
};

enum exit_status timed_io_open(struct timed_io *io, const struct disk *disk, size_t largest_read);
void timed_io_close(struct timed_io *io);
enum exit_status timed_io_read(struct timed_io *io, uint64_t offset, uint64_t size,
			       struct reading *reading);

/* Fills the buffer with data that no drive can compress, in place of what was read. */
enum exit_status timed_io_scramble(struct timed_io *io);
/* Times a write at @offset in @scratch's piece, with its flush. A @size of 0 only flushes. */
enum exit_status timed_io_write(struct timed_io *io, const struct scratch *scratch, uint64_t offset,
				uint64_t size, struct reading *reading);

#endif
