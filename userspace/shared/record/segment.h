/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_RECORD_SEGMENT_H
#define STEADY_RECORD_SEGMENT_H

#include <errno.h>
#include <stdatomic.h>

#include "shared/record/pattern.h"

/* One file of a recording. One thread writes it, and another looks after it. */
struct segment {
	char path[PATH_MAX];
	int fd;
	/* How much of @path is directories that must exist, and that existed. */
	size_t fixed_length;
	size_t found_length;
	_Atomic uint64_t bytes;
	/* So many of the first bytes are known to survive a power cut. */
	uint64_t safe_bytes;
	/* The first failure to reach the disk. The kernel tells of it only once. */
	int error;
	/* Why the reservation did not follow to the next file. */
	int move_error;
};

static inline bool is_out_of_space(int error)
{
	return error == -ENOSPC || error == -EDQUOT || error == -EFBIG;
}

/* Makes a new file, and the directories that have fields. Returns 0 or -errno. */
int segment_create(struct segment *segment, const struct pattern *pattern, time_t start,
		   uint64_t number);

/* Returns 0 or -errno; @written tells how far it came. */
int segment_write(struct segment *segment, const uint8_t *data, size_t length, size_t *written);

/* Each sets @segment->error. The first neither starts IO nor waits for any. */
void segment_check(struct segment *segment);
void segment_sync(struct segment *segment);

/* Syncs the file and its name and closes it. An empty one goes, with what was made for it. */
void segment_close(struct segment *segment);

#endif
