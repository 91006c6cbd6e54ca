// SPDX-License-Identifier: GPL-2.0
#include "shared/record/mpegts.h"

#define START_CODE_BYTES 3
/* The byte after a start code says what follows, and two more say enough of that. */
#define HEADER_BYTES 3

#define MPEG2_PICTURE 0x00
#define MPEG2_SEQUENCE 0xb3
#define MPEG2_INTRA 1

#define MPEG4_FIRST_LAYER 0x20
#define MPEG4_LAST_LAYER 0x2f
#define MPEG4_PLANE 0xb6
#define MPEG4_INTRA 0

#define H264_SLICE 1
#define H264_IDR 5
#define H264_SPS 7

#define HEVC_BLA 16
#define HEVC_CRA 21
#define HEVC_LAST_SLICE 31
#define HEVC_SPS 33

static enum picture_kind decide(const struct picture *picture, bool stands_alone)
{
	return stands_alone && picture->has_parameters ? PICTURE_KEY : PICTURE_OTHER;
}

/* ITU-T H.262, 6.2.3: the picture's type comes after a number of 10 bits. */
static enum picture_kind judge_mpeg2(struct picture *picture, const uint8_t *header)
{
	picture->has_parameters |= header[0] == MPEG2_SEQUENCE;
	if (header[0] != MPEG2_PICTURE)
		return PICTURE_UNDECIDED;
	return decide(picture, (header[2] >> 3 & 7) == MPEG2_INTRA);
}

static enum picture_kind judge_mpeg4(struct picture *picture, const uint8_t *header)
{
	picture->has_parameters |= header[0] >= MPEG4_FIRST_LAYER && header[0] <= MPEG4_LAST_LAYER;
	if (header[0] != MPEG4_PLANE)
		return PICTURE_UNDECIDED;
	return decide(picture, header[1] >> 6 == MPEG4_INTRA);
}

/* ITU-T H.264, 7.3.3: macroblock 0 and a slice_type of 2 or 7, as exponential Golomb codes. */
static bool begins_intra_slice(uint8_t byte)
{
	return byte >> 4 == 0xb || byte == 0x88;
}

/* Broadcasts may have no IDR at all. With gradual refresh, only the mark tells where to start. */
static enum picture_kind judge_h264(struct picture *picture, const uint8_t *header)
{
	const int type = header[0] & 0x1f;

	picture->has_parameters |= type == H264_SPS;
	if (type < H264_SLICE || type > H264_IDR)
		return PICTURE_UNDECIDED;
	return decide(picture,
		      type == H264_IDR || begins_intra_slice(header[1]) || picture->is_marked);
}

static enum picture_kind judge_hevc(struct picture *picture, const uint8_t *header)
{
	const int type = header[0] >> 1 & 0x3f;

	picture->has_parameters |= type == HEVC_SPS;
	if (type > HEVC_LAST_SLICE)
		return PICTURE_UNDECIDED;
	return decide(picture, (type >= HEVC_BLA && type <= HEVC_CRA) || picture->is_marked);
}

static enum picture_kind believe_mark(const struct picture *picture)
{
	return picture->is_marked ? PICTURE_KEY : PICTURE_OTHER;
}

static enum picture_kind take_byte(struct picture *picture, uint8_t byte)
{
	static enum picture_kind (*const judges[])(struct picture *, const uint8_t *) = {
		[CODEC_MPEG2] = judge_mpeg2,
		[CODEC_MPEG4] = judge_mpeg4,
		[CODEC_H264] = judge_h264,
		[CODEC_HEVC] = judge_hevc,
	};
	const uint64_t window = picture->window = picture->window << 8 | byte;
	const uint8_t header[HEADER_BYTES] = { window >> 16, window >> 8, window };

	/* It begins in the midst of a picture, so the next header may be far away. */
	if (++picture->bytes == START_CODE_BYTES && window > 1)
		return believe_mark(picture);
	if (picture->bytes < START_CODE_BYTES + HEADER_BYTES ||
	    (window >> 8 * HEADER_BYTES & 0xffffff) != 1)
		return PICTURE_UNDECIDED;
	return judges[picture->codec](picture, header);
}

enum picture_kind picture_take(struct picture *picture, const uint8_t *data, size_t length)
{
	enum picture_kind kind = picture->codec ? PICTURE_UNDECIDED : believe_mark(picture);

	for (size_t i = 0; i < length && kind == PICTURE_UNDECIDED; i++)
		kind = take_byte(picture, data[i]);
	return kind;
}
