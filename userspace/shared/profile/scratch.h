/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_PROFILE_SCRATCH_H
#define STEADY_PROFILE_SCRATCH_H

#include "shared/block/disk.h"

/* A file in which writes are measured. It has no name, so it goes when the process does. */
struct scratch {
	const char *path;
	/* Open with O_DIRECT. */
	int fd;
	/* Its longest contiguous piece: where that is in the file and on the disk. */
	uint64_t start;
	uint64_t disk_offset;
	uint64_t bytes;
};

/* Refuses a @path that exists, or that is not on @disk. */
enum exit_status scratch_open(struct scratch *scratch, const char *path, const struct disk *disk);
void scratch_close(struct scratch *scratch);

#endif
