/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_PROBE_RATE_H
#define STEADY_PROBE_RATE_H

#include <libavformat/avformat.h>

/* The bytes per second to reserve for an open file of @size bytes, or 0 if it has no duration. */
uint64_t rate_of(AVFormatContext *media, int64_t size);

#endif
