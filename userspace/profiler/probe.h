/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_PROFILER_PROBE_H
#define STEADY_PROFILER_PROBE_H

#include "common/disk.h"

/* The fields of /sys/block/NAME/stat that other IO would move. */
struct disk_activity {
	uint64_t sectors_read;
	uint64_t other_commands;
	uint64_t in_flight;
};

/* Times single reads, and tells whether each had the disk to itself. */
struct probe {
	const struct disk *disk;
	int fd;
	int stat_fd;
	void *buffer;
	size_t buffer_bytes;
	/* As of the end of the last read. */
	struct disk_activity activity;
};

struct reading {
	int64_t ns;
	/* Other IO ran during this read, or since the one before. */
	bool spoiled;
};

enum outcome probe_open(struct probe *probe, const struct disk *disk, size_t largest_read);
void probe_close(struct probe *probe);
enum outcome probe_read(struct probe *probe, uint64_t offset, uint64_t size,
			struct reading *reading);

#endif
