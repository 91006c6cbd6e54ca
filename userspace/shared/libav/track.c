// SPDX-License-Identifier: GPL-2.0
#include <libavcodec/avcodec.h>

#include "lib/media/index.h"
#include "shared/libav/track.h"

static const enum AVMediaType types[] = {
	[STEADY_MEDIA_OTHER] = AVMEDIA_TYPE_DATA,
	[STEADY_MEDIA_VIDEO] = AVMEDIA_TYPE_VIDEO,
	[STEADY_MEDIA_AUDIO] = AVMEDIA_TYPE_AUDIO,
	[STEADY_MEDIA_SUBTITLE] = AVMEDIA_TYPE_SUBTITLE,
};

static uint32_t count_of(int number)
{
	return FFMAX(number, 0);
}

struct steady_media_track track_of(const AVStream *stream)
{
	const AVDictionaryEntry *language = av_dict_get(stream->metadata, "language", NULL, 0);
	const AVCodecParameters *codec = stream->codecpar;
	const AVRational aspect = stream->sample_aspect_ratio.num ? stream->sample_aspect_ratio :
								    codec->sample_aspect_ratio;
	struct steady_media_track track = {
		.id = count_of(stream->id),
		.tick_numerator = FFMAX(stream->time_base.num, 1),
		.tick_denominator = FFMAX(stream->time_base.den, 1),
		.width = count_of(codec->width),
		.height = count_of(codec->height),
		.aspect_numerator = count_of(aspect.num),
		.aspect_denominator = count_of(aspect.den),
		.reorder_frames = count_of(codec->video_delay),
		.sample_rate = count_of(codec->sample_rate),
		.channels = count_of(codec->ch_layout.nb_channels),
		.sample_bits = count_of(codec->bits_per_coded_sample),
		.block_bytes = count_of(codec->block_align),
		.frame_samples = count_of(codec->frame_size),
		.padding_samples = count_of(codec->initial_padding),
		.setup = codec->extradata,
		.setup_bytes =
			codec->extradata_size <= INDEX_SETUP_BYTES_MAX ? codec->extradata_size : 0,
	};

	for (uint32_t kind = 0; kind < FF_ARRAY_ELEMS(types); kind++)
		if (types[kind] == codec->codec_type)
			track.kind = kind;
	snprintf(track.codec, sizeof(track.codec), "%s", avcodec_get_name(codec->codec_id));
	snprintf(track.language, sizeof(track.language), "%s", language ? language->value : "");
	return track;
}

enum AVCodecID track_codec(const struct steady_media_track *track)
{
	const AVCodecDescriptor *descriptor = avcodec_descriptor_get_by_name(track->codec);

	return descriptor && descriptor->type == types[track->kind] ? descriptor->id :
								      AV_CODEC_ID_NONE;
}

bool track_describe(const struct steady_media_track *track, AVStream *stream)
{
	AVCodecParameters *codec = stream->codecpar;

	stream->time_base = av_make_q(track->tick_numerator, track->tick_denominator);
	if (track->aspect_denominator)
		stream->sample_aspect_ratio = codec->sample_aspect_ratio =
			av_make_q(track->aspect_numerator, track->aspect_denominator);
	codec->codec_type = types[track->kind];
	codec->codec_id = track_codec(track);
	codec->width = track->width;
	codec->height = track->height;
	codec->video_delay = track->reorder_frames;
	codec->sample_rate = track->sample_rate;
	if (track->channels)
		av_channel_layout_default(&codec->ch_layout, track->channels);
	codec->bits_per_coded_sample = track->sample_bits;
	codec->block_align = track->block_bytes;
	codec->frame_size = track->frame_samples;
	codec->initial_padding = track->padding_samples;

	if (*track->language && av_dict_set(&stream->metadata, "language", track->language, 0) < 0)
		return false;
	if (!track->setup_bytes)
		return true;
	codec->extradata = av_mallocz(track->setup_bytes + AV_INPUT_BUFFER_PADDING_SIZE);
	if (!codec->extradata)
		return false;
	memcpy(codec->extradata, track->setup, track->setup_bytes);
	codec->extradata_size = track->setup_bytes;
	return true;
}

int track_adts_bytes(const AVCodecParameters *codec, const AVPacket *packet)
{
	const int plain = 7, with_checksum = 9;

	if (codec->codec_id != AV_CODEC_ID_AAC || packet->size <= with_checksum ||
	    packet->data[0] != 0xff || (packet->data[1] & 0xf6) != 0xf0)
		return 0;
	return packet->data[1] & 1 ? plain : with_checksum;
}

void track_adts_setup(const AVPacket *packet, uint8_t setup[ADTS_SETUP_BYTES])
{
	const uint8_t *header = packet->data;
	const int object = (header[2] >> 6) + 1, frequency = header[2] >> 2 & 0xf;
	const int channels = (header[2] & 1) << 2 | header[3] >> 6;

	setup[0] = object << 3 | frequency >> 1;
	setup[1] = (frequency & 1) << 7 | channels << 3;
}
