/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_PROBE_REFERENCE_H
#define STEADY_PROBE_REFERENCE_H

#include <libavcodec/avcodec.h>

/* One for each track; all zero at first. */
struct reference_parser {
	AVCodecParserContext *parser;
	AVCodecContext *codec;
};

/* Those STEADY_UNIT_* flags that say what refers to what. In doubt, a frame is needed. */
uint32_t reference_flags(struct reference_parser *references, const AVCodecParameters *codec,
			 const AVPacket *packet);

#endif
