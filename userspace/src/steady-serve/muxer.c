// SPDX-License-Identifier: GPL-2.0
/*
 * Putting units into a container that can be played as it arrives.
 *
 * The server demuxes nothing: tracks and units come from the index.
 */
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>

#include "shared/libav/track.h"
#include "shared/util/alloc.h"
#include "shared/util/util.h"
#include "src/steady-serve/sending.h"

#define BUFFER_BYTES (64 * KIB)
#define NANOSECONDS ((AVRational){ 1, NSEC_PER_SEC })
#define FRAMES_HELD_MAX 256

/* Each holds back a tenth of a second at most. */
static const struct container {
	const char *name, *type, *options;
} containers[] = {
	[FORMAT_MP4] = { "mp4", "video/mp4",
			 "movflags=empty_moov+delay_moov+default_base_moof+skip_trailer:frag_duration=100000" },
	[FORMAT_MKV] = { "matroska", "video/x-matroska",
			 "live=1:cluster_time_limit=100:write_crc32=0" },
	[FORMAT_TS] = { "mpegts", "video/mp2t", "" },
};

struct muxer {
	struct body_writer *writer;
	const struct container *container;
	AVFormatContext *media;
	AVPacket *packet;
	/* By track. */
	AVStream *streams[INDEX_TRACKS_MAX];
	int64_t next_dts[INDEX_TRACKS_MAX];
	/* The track whose units are counted for drift, and the times of those not yet sent. */
	uint32_t marked_track;
	int64_t held_ns[FRAMES_HELD_MAX];
	size_t nr_held;
};

#if LIBAVFORMAT_VERSION_MAJOR < 61
static int write_output(void *context, uint8_t *data, int size)
#else
static int write_output(void *context, const uint8_t *data, int size)
#endif
{
	struct muxer *muxer = context;

	return writer_write(muxer->writer, data, size) ? size : AVERROR(EPIPE);
}

static bool add_tracks(struct muxer *muxer)
{
	const struct steady_index *index = muxer->writer->item.title->index;
	const bool *tracks = muxer->writer->item.selection.tracks;

	for (uint32_t i = 0; i < index->summary.tracks; i++) {
		if (!tracks[i])
			continue;
		if (!muxer->media->nb_streams || i == index->summary.main_track)
			muxer->marked_track = i;
		muxer->next_dts[i] = INT64_MIN;
		muxer->streams[i] = avformat_new_stream(muxer->media, NULL);
		if (!muxer->streams[i] || track_codec(&index->tracks[i]) == AV_CODEC_ID_NONE ||
		    !track_describe(&index->tracks[i], muxer->streams[i]))
			return false;
	}
	return true;
}

static bool set_up(struct muxer *muxer)
{
	uint8_t *buffer;
	AVDictionary *settings = NULL;
	bool is_good;

	muxer->packet = av_packet_alloc();
	if (!muxer->packet ||
	    avformat_alloc_output_context2(&muxer->media, NULL, muxer->container->name, NULL) < 0)
		return false;
	buffer = av_malloc(BUFFER_BYTES);
	muxer->media->pb = buffer ? avio_alloc_context(buffer, BUFFER_BYTES, true, muxer, NULL,
						       write_output, NULL) :
				    NULL;
	if (!muxer->media->pb) {
		av_free(buffer);
		return false;
	}

	muxer->media->flags |= AVFMT_FLAG_BITEXACT;
	muxer->media->strict_std_compliance = FF_COMPLIANCE_EXPERIMENTAL;
	is_good = av_dict_parse_string(&settings, muxer->container->options, "=", ":", 0) >= 0 &&
		  add_tracks(muxer) && avformat_init_output(muxer->media, &settings) >= 0;
	av_dict_free(&settings);
	return is_good;
}

static struct muxer *try_format(struct body_writer *writer, enum query_format format)
{
	struct muxer *muxer = alloc_zeroed(sizeof(*muxer));

	muxer->writer = writer;
	muxer->container = &containers[format];
	if (set_up(muxer))
		return muxer;
	muxer_free(muxer);
	return NULL;
}

/* It is of the source's own kind where that can be, and Matroska holds nearly anything. */
struct muxer *muxer_new(struct body_writer *writer, enum query_format format,
			struct error_text *why)
{
	const struct steady_index *index = writer->item.title->index;
	struct muxer *muxer = NULL;

	if (format)
		muxer = try_format(writer, format);
	else if (index->packet_bytes)
		muxer = try_format(writer, FORMAT_TS);
	else if (!strcmp(index->summary.container, "mov"))
		muxer = try_format(writer, FORMAT_MP4);
	if (!muxer && !format)
		muxer = try_format(writer, FORMAT_MKV);
	if (!muxer)
		error_set(why, "%s cannot hold its tracks", containers[format ?: FORMAT_MKV].name);
	return muxer;
}

void muxer_free(struct muxer *muxer)
{
	if (!muxer)
		return;
	if (muxer->media && muxer->media->pb) {
		av_free(muxer->media->pb->buffer);
		avio_context_free(&muxer->media->pb);
	}
	avformat_free_context(muxer->media);
	av_packet_free(&muxer->packet);
	free(muxer);
}

const char *muxer_type(const struct muxer *muxer)
{
	return muxer->container->type;
}

/* A container that sends anything sends all that it had been holding. */
static bool settle(struct muxer *muxer, int ret, uint64_t sent_before)
{
	struct body_writer *writer = muxer->writer;

	avio_flush(muxer->media->pb);
	if (writer->pace.sent != sent_before || muxer->nr_held == FRAMES_HELD_MAX) {
		for (size_t i = 0; i < muxer->nr_held; i++)
			writer_mark(writer, muxer->held_ns[i]);
		muxer->nr_held = 0;
	}
	if (ret < 0)
		return writer_fail(writer, "its frames do not go into that format");
	return !writer->ending;
}

bool muxer_begin(struct muxer *muxer)
{
	return settle(muxer, avformat_write_header(muxer->media, NULL), 0);
}

uint8_t *muxer_room(struct muxer *muxer, const struct steady_unit *unit)
{
	av_packet_unref(muxer->packet);
	if (av_new_packet(muxer->packet, unit->size) >= 0)
		return muxer->packet->data;
	writer_fail(muxer->writer, "out of memory");
	return NULL;
}

/* The selection's start becomes time 0. Containers refuse a time that does not rise. */
static void time_packet(struct muxer *muxer, const struct steady_unit *unit)
{
	const struct play_item *item = &muxer->writer->item;
	const struct steady_media_track *track = &item->title->index->tracks[unit->track];
	const AVRational tick = av_make_q(track->tick_numerator, track->tick_denominator);
	const AVRational own = muxer->streams[unit->track]->time_base;
	const int64_t start = av_rescale_q(item->title->index->start_ns + item->selection.start_ns,
					   NANOSECONDS, tick);
	const int64_t speed = MAX(item->selection.speed, 1);
	AVPacket *packet = muxer->packet;

	packet->dts = MAX(av_rescale_q(unit->dts - start, tick, own) / speed,
			  muxer->next_dts[unit->track]);
	packet->pts = MAX(av_rescale_q(unit->pts - start, tick, own) / speed, packet->dts);
	packet->duration = MAX(av_rescale_q(unit->dts + unit->duration - start, tick, own) / speed -
				       packet->dts,
			       0);
	muxer->next_dts[unit->track] = packet->dts + 1;
}

bool muxer_write(struct muxer *muxer, const struct steady_unit *unit)
{
	const uint64_t sent = muxer->writer->pace.sent;
	AVPacket *packet = muxer->packet;

	packet->stream_index = muxer->streams[unit->track]->index;
	packet->flags = unit->flags & STEADY_UNIT_KEY ? AV_PKT_FLAG_KEY : 0;
	time_packet(muxer, unit);
	if (muxer->container != &containers[FORMAT_TS]) {
		const int header = track_adts_bytes(muxer->streams[unit->track]->codecpar, packet);

		packet->data += header;
		packet->size -= header;
	}
	if (!settle(muxer, av_write_frame(muxer->media, packet), sent))
		return false;
	if (unit->track == muxer->marked_track)
		muxer->held_ns[muxer->nr_held++] =
			unit->due_ns / (int64_t)MAX(muxer->writer->item.selection.speed, 1);
	return true;
}

bool muxer_end(struct muxer *muxer)
{
	const uint64_t sent = muxer->writer->pace.sent;

	return settle(muxer, av_write_trailer(muxer->media), sent);
}
