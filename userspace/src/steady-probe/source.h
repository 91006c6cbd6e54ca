/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_PROBE_SOURCE_H
#define STEADY_PROBE_SOURCE_H

#include <libavformat/avformat.h>

/* The media file on standard input. */
struct source {
	int64_t size;
	int64_t position;
	/* What the last read failed with, or 0. */
	int error;
	AVFormatContext *media;
};

/* Fills in @media, or returns why not. @analysed_us is how much play may be decoded to know it. */
const char *source_open(struct source *source, int64_t analysed_us);

#endif
