/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYCTL_DIAGNOSIS_H
#define STEADY_STEADYCTL_DIAGNOSIS_H

#include "shared/block/disk_set.h"
#include "shared/block/volume.h"

enum use {
	USE_NONE = 0,
	USE_READING = 1 << 0,
	USE_RECORDING = 1 << 1,
	USE_BOTH = USE_READING | USE_RECORDING,
};

/* Something that stands in the way of a guarantee, or is only worth knowing. */
struct finding {
	/* A fixed word, for programs. */
	const char *kind;
	enum use prevents;
	enum exit_status status;
	char *text;
	/* A command for a shell, or NULL. */
	char *fix;
};

struct diagnosis {
	/* What was asked about. */
	enum use uses;
	struct volumes volumes;
	struct disk_set disks;
	struct finding *findings;
	size_t count;
	/* The highest rate that would fit now on every volume; 0 if that is not known. */
	uint64_t reading_fit;
	uint64_t recording_fit;
};

#define for_each_finding(each, diagnosis)                          \
	for (const struct finding *(each) = (diagnosis)->findings; \
	     (each) < (diagnosis)->findings + (diagnosis)->count; (each)++)

/* Of a file or a directory, for the caller. Free @diagnosis even if this fails. */
enum exit_status diagnosis_make(struct diagnosis *diagnosis, const char *path, enum use uses);
void diagnosis_free(struct diagnosis *diagnosis);

/* That of the first finding that prevents any of @uses. */
enum exit_status diagnosis_exit_status(const struct diagnosis *diagnosis, enum use uses);

#endif
