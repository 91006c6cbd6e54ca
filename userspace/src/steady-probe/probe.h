/* SPDX-License-Identifier: GPL-2.0 */
/* The parts of steady-probe. */
#ifndef STEADY_STEADY_PROBE_PROBE_H
#define STEADY_STEADY_PROBE_PROBE_H

#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <sys/stat.h>

#include "lib/media/index.h"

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

/* One for each track; all zero at first. */
struct locator {
	/* Where the last unit ended, if it was found. */
	struct transport_spot end;
	bool has_end;
	/* What libavformat last gave as a position. */
	int64_t hint;
};

/* Sets the offset, span and lead of @unit, or flags it as lost. @stride is a transport stream's. */
void locate(struct locator *locator, const struct source *source, uint32_t stride,
	    const AVPacket *packet, struct steady_unit *unit);

/* One for each track; all zero at first. */
struct reference_parser {
	AVCodecParserContext *parser;
	AVCodecContext *codec;
};

/* Those STEADY_UNIT_* flags that say what refers to what. In doubt, a frame is needed. */
uint32_t reference_flags(struct reference_parser *references, const AVCodecParameters *codec,
			 const AVPacket *packet);

/* Writes the index of standard input as shared/probe/protocol.h has it. Returns why it cannot, or NULL. */
const char *tell_index(const struct stat *status);

/* The same for its rate, or for its schedule if it has an index. */
const char *tell_rate(const struct stat *status);

#endif
