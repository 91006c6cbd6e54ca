/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_PROFILE_PROBE_H
#define STEADY_PROFILE_PROBE_H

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
struct probe {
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

enum exit_status probe_open(struct probe *probe, const struct disk *disk, size_t largest_read);
void probe_close(struct probe *probe);
enum exit_status probe_read(struct probe *probe, uint64_t offset, uint64_t size,
			    struct reading *reading);

/* Fills the buffer with data that no drive can compress, in place of what was read. */
enum exit_status probe_scramble(struct probe *probe);
/* Times a write at @offset in @scratch's piece, with its flush. A @size of 0 only flushes. */
enum exit_status probe_write(struct probe *probe, const struct scratch *scratch, uint64_t offset,
			     uint64_t size, struct reading *reading);

#endif
