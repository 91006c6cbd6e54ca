/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYCTL_TOP_SAMPLE_H
#define STEADY_STEADYCTL_TOP_SAMPLE_H

#include "shared/block/disk.h"
#include "shared/util/object.h"

/*
 * What top shows at one time. A disk's row has stream_percent, other_percent and
 * slack_percent, which add up to 100, once it has been sampled with streams for a cycle.
 */
struct sample {
	struct json_object *disks;
	/* One row for each stream, however many legs it has. */
	struct json_object *streams;
	/* Why there are no streams: 0 or -errno. */
	int streams_error;
};

/* Replaces @sample, which starts out as zeros. Returns 0 or -errno, and says nothing. */
int sample_take(struct sample *sample, const struct disk *only);
void sample_free(struct sample *sample);

bool sample_has_shares(struct json_object *disk);
/* How long it takes at most until each disk with streams has its shares. */
int64_t sample_patience_ns(const struct sample *sample);

#endif
