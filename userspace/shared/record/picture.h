/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Whether a decoder can start at a picture, judged from its first bytes. The input is not
 * trusted, so it is not given to FFmpeg's parsers.
 */
#ifndef STEADY_RECORD_PICTURE_H
#define STEADY_RECORD_PICTURE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum codec {
	CODEC_UNKNOWN,
	CODEC_MPEG2,
	CODEC_MPEG4,
	CODEC_H264,
	CODEC_HEVC,
};

enum picture_kind {
	PICTURE_UNDECIDED,
	/* It refers to no other, and the parameters that a decoder needs come with it. */
	PICTURE_KEY,
	PICTURE_OTHER,
};

struct picture {
	/* Set by the caller, who zeroes the rest. Of an unknown codec, the mark is believed. */
	enum codec codec;
	bool is_marked;

	bool has_parameters;
	/* How many bytes have been seen, and the last of them. */
	uint64_t bytes;
	uint64_t window;
};

/* Takes the next bytes of the elementary stream, until the kind is decided. */
enum picture_kind picture_take(struct picture *picture, const uint8_t *data, size_t length);

#endif
