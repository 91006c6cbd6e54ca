// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <sys/param.h>

#include "stamps.h"

#define STAMP_BYTES 64

/* The first interval has no stamp, so that a file may begin with a block from `layout`. */
void toggle_stamps(const struct stamps *stamps, char *buffer, int64_t offset, int64_t bytes)
{
	int64_t interval = stamps->stamp_interval, end = offset + bytes;

	for (int64_t at = MAX(offset / interval, 1) * interval; at < end; at += interval) {
		char stamp[STAMP_BYTES] = "";

		if (at + STAMP_BYTES <= offset)
			continue;
		snprintf(stamp, sizeof(stamp), RECORDING_PATH " at %lld", stamps->recorder,
			 stamps->segment, (long long)at);
		for (int64_t i = MAX(at, offset); i < MIN(at + STAMP_BYTES, end); i++)
			buffer[i - offset] ^= stamp[i - at];
	}
}
