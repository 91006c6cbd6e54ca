/* SPDX-License-Identifier: GPL-2.0 */
/* A track of an index, and libavformat's stream. */
#ifndef STEADY_LIBAV_TRACK_H
#define STEADY_LIBAV_TRACK_H

#include <libavformat/avformat.h>
#include <stdbool.h>

#include "lib/media/steady-media.h"

/* Its setup stays the stream's. */
struct steady_media_track track_of(const AVStream *stream);

/* AV_CODEC_ID_NONE if this libavcodec does not know it. */
enum AVCodecID track_codec(const struct steady_media_track *track);

/* False if there is no memory. */
bool track_describe(const struct steady_media_track *track, AVStream *stream);

/*
 * In a transport stream each frame of AAC has an ADTS header, where other containers have a
 * setup. libavformat converts that only for a file in which it can go back and fill the setup in.
 */
#define ADTS_SETUP_BYTES 2

/* The length of such a header, or 0. */
int track_adts_bytes(const AVCodecParameters *codec, const AVPacket *packet);
void track_adts_setup(const AVPacket *packet, uint8_t setup[ADTS_SETUP_BYTES]);

#endif
