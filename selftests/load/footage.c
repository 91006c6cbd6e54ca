// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <sys/param.h>

#include "footage.h"

#define STAMP_BYTES 64

/* The first interval has no stamp, so that a file may begin with a block from `layout`. */
void toggle_stamps(const struct footage *footage, char *buffer, int64_t offset, int64_t bytes)
{
	int64_t interval = footage->stamp_interval, end = offset + bytes;

	for (int64_t at = MAX(offset / interval, 1) * interval; at < end; at += interval) {
		char stamp[STAMP_BYTES] = "";

		if (at + STAMP_BYTES <= offset)
			continue;
		snprintf(stamp, sizeof(stamp), FOOTAGE_PATH " at %lld", footage->recorder,
			 footage->segment, (long long)at);
		for (int64_t i = MAX(at, offset); i < MIN(at + STAMP_BYTES, end); i++)
			buffer[i - offset] ^= stamp[i - at];
	}
}
