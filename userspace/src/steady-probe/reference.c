// SPDX-License-Identifier: GPL-2.0
/*
 * Which frames others refer to. Containers seldom say, and libavcodec's parsers tell only
 * a picture's type. That is enough for MPEG-1, 2 and 4, whose B pictures nothing refers to.
 * In H.264 and HEVC it is in the header of a frame's first slice.
 */
#include <string.h>

#include "src/steady-probe/probe.h"

#define H264_SLICE 1
#define H264_IDR 5
#define HEVC_LAST_SUBLAYER 14
#define HEVC_BLA 16
#define HEVC_CRA 21
#define HEVC_LAST_SLICE 31

/* In the setup of an MP4 or Matroska track. */
#define AVCC_LENGTH_BYTE 4
#define HVCC_LAYERS_BYTE 21

struct nals {
	const uint8_t *at, *end;
	/* Of the length before each, or 0 if they have start codes. */
	int length_bytes;
};

/* The next one's header, which has two bytes at least; or NULL. */
static const uint8_t *next_nal(struct nals *nals)
{
	const uint8_t *header;
	size_t length = 0;

	if (!nals->length_bytes) {
		header = memmem(nals->at, nals->end - nals->at, "\0\0\1", 3);
		nals->at = header ? header + 3 : nals->end;
		return nals->end - nals->at >= 2 ? nals->at : NULL;
	}

	if (nals->end - nals->at < nals->length_bytes + 2)
		return NULL;
	for (int i = 0; i < nals->length_bytes; i++)
		length = length << 8 | *nals->at++;
	header = nals->at;
	nals->at += FFMIN(length, (size_t)(nals->end - header));
	return header;
}

/* A byte of a setup that is a record, and not start codes; or -1. */
static int setup_byte(const AVCodecParameters *codec, int place)
{
	return codec->extradata_size > place && codec->extradata[0] ? codec->extradata[place] : -1;
}

static struct nals nals_of(const AVPacket *packet, int setup)
{
	return (struct nals){ packet->data, packet->data + packet->size,
			      setup < 0 ? 0 : (setup & 3) + 1 };
}

static uint32_t h264_flags(const AVCodecParameters *codec, const AVPacket *packet)
{
	struct nals nals = nals_of(packet, setup_byte(codec, AVCC_LENGTH_BYTE));
	uint32_t flags = 0;

	/* A frame may be two fields, of which only one is referred to. */
	for (const uint8_t *header; (header = next_nal(&nals));) {
		const int type = header[0] & 0x1f;

		if (type == H264_IDR)
			return 0;
		if (type >= H264_SLICE && type < H264_IDR && header[0] >> 5)
			return STEADY_UNIT_OPEN;
		if (type == H264_SLICE)
			flags = STEADY_UNIT_DISPOSABLE;
	}
	return flags | STEADY_UNIT_OPEN;
}

/* A frame that its own temporal layer does not refer to may be needed by a higher one. */
static uint32_t hevc_flags(const AVCodecParameters *codec, const AVPacket *packet)
{
	const int setup = setup_byte(codec, HVCC_LAYERS_BYTE),
		  layers = setup < 0 ? 0 : setup >> 3 & 7;
	struct nals nals = nals_of(packet, setup);

	for (const uint8_t *header; (header = next_nal(&nals));) {
		const int type = header[0] >> 1 & 0x3f, layer = header[1] & 7;

		if (type >= HEVC_BLA && type < HEVC_CRA)
			return 0;
		if (type <= HEVC_LAST_SUBLAYER && !(type & 1) && layer == layers)
			return STEADY_UNIT_DISPOSABLE;
		if (type <= HEVC_LAST_SLICE)
			break;
	}
	return STEADY_UNIT_OPEN;
}

static uint32_t mpeg_flags(struct reference_parser *references, const AVCodecParameters *codec,
			   const AVPacket *packet)
{
	uint8_t *frame;
	int size;

	if (!references->codec) {
		references->codec = avcodec_alloc_context3(NULL);
		if (references->codec &&
		    avcodec_parameters_to_context(references->codec, codec) >= 0)
			references->parser = av_parser_init(codec->codec_id);
	}
	if (!references->parser)
		return 0;

	references->parser->flags |= PARSER_FLAG_COMPLETE_FRAMES;
	av_parser_parse2(references->parser, references->codec, &frame, &size, packet->data,
			 packet->size, AV_NOPTS_VALUE, AV_NOPTS_VALUE, -1);
	return references->parser->pict_type == AV_PICTURE_TYPE_B ? STEADY_UNIT_DISPOSABLE : 0;
}

static uint32_t codec_flags(struct reference_parser *references, const AVCodecParameters *codec,
			    const AVPacket *packet)
{
	switch (codec->codec_id) {
	case AV_CODEC_ID_H264:
		return h264_flags(codec, packet);
	case AV_CODEC_ID_HEVC:
		return hevc_flags(codec, packet);
	case AV_CODEC_ID_MPEG1VIDEO:
	case AV_CODEC_ID_MPEG2VIDEO:
	case AV_CODEC_ID_MPEG4:
		return mpeg_flags(references, codec, packet);
	default:
		return 0;
	}
}

uint32_t reference_flags(struct reference_parser *references, const AVCodecParameters *codec,
			 const AVPacket *packet)
{
	const uint32_t flags = codec_flags(references, codec, packet);

	if (packet->flags & AV_PKT_FLAG_KEY)
		return STEADY_UNIT_KEY | (flags & STEADY_UNIT_OPEN);
	return flags & STEADY_UNIT_DISPOSABLE;
}
