/* SPDX-License-Identifier: GPL-2.0 */
/* The parts of steady-probe. */
#ifndef STEADY_STEADY_PROBE_PROBE_H
#define STEADY_STEADY_PROBE_PROBE_H

#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <sys/stat.h>

#include "lib/media/index.h"

#define SOURCE_BUFFER_BYTES (256 * 1024)
/* To read all of such a file takes about as long as to look into a few places. */
#define SOURCE_SMALL_BYTES (INT64_C(4) << 20)

/* The media file on standard input. */
struct source {
	int64_t size;
	int64_t position;
	/* What the last read failed with, or 0. */
	int error;
	AVFormatContext *media;
	AVIOContext *input;

	/* Someone waits for the answer. */
	bool is_hasty;
	/* Opening it reads only the first fragment of an MP4, and not the header of each. */
	bool skips_fragments;
	/* Where the last read ended, where the run of such reads began, and how far is asked for. */
	int64_t run_end, run_start, asked_end;
	/* Nothing is read ahead. */
	bool is_sampled;
	/* If not 0, the most to read at once. */
	int read_bytes;
	/* A read that starts before this offset finds nothing. */
	int64_t barrier;
	/* With @is_limited, the file seems to end after so many more bytes, and is then spent. */
	int64_t allowance;
	bool is_limited;
	bool is_spent;
};

/* Fills in @media, or returns why not. @analysed_us is how much play may be decoded to know it. */
const char *source_open(struct source *source, int64_t analysed_us);

/* It can then be opened again, from its start and with no limit. */
void source_close(struct source *source);

/* Has the disk start on a part, and does not wait. On a busy disk, each wait is long. */
void source_ask_disk(int64_t offset, int64_t bytes);

/* Whether it is in one of @formats, which are libavformat's names set off by commas. */
bool source_is(const struct source *source, const char *formats);

/* Video or sound, and not a cover. */
bool stream_plays(const AVStream *stream);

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
const char *tell_rate(const struct stat *status, bool refines);

#endif
