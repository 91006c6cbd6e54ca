// SPDX-License-Identifier: GPL-2.0
/*
 * Making an index: one pass over the file's packets, of which only the encoded units are kept.
 */
#include <libavutil/opt.h>
#include <stdio.h>

#include "shared/util/util.h"
#include "lib/media/format.h"
#include "src/steady-probe/probe.h"
#include "shared/libav/track.h"

#define NANOSECONDS ((AVRational){ 1, NSEC_PER_SEC })
#define ANALYSED_US (5 * AV_TIME_BASE)
/* Where a format allows its clock to be reset, a step beyond this is taken for that. */
#define LEAP_NS (10 * NSEC_PER_SEC)
#define CUT_SHORT_NS (2 * NSEC_PER_SEC)
/* Far beyond any real time, and safe to add to. */
#define TICKS_MAX (INT64_C(1) << 56)

struct track_state {
	bool has_begun;
	int64_t next_dts;
	struct locator locator;
	struct reference_parser references;
	/* All zero unless it is AAC that has a header in each frame, and no setup. */
	uint8_t adts_setup[ADTS_SETUP_BYTES];
};

struct indexer {
	struct source source;
	struct steady_index about;
	struct index_draft draft;
	struct steady_media_track tracks[INDEX_TRACKS_MAX];
	struct track_state states[INDEX_TRACKS_MAX];
	/* Added to all times, for the leaps so far. */
	int64_t shift_ns;
	int64_t end_ns;
	int percent;
};

static int64_t ns_of(const AVStream *stream, int64_t ticks)
{
	return av_clip64(av_rescale_q(ticks, stream->time_base, NANOSECONDS), -TICKS_MAX,
			 TICKS_MAX);
}

static int64_t ticks_of(const AVStream *stream, int64_t ns)
{
	return av_clip64(av_rescale_q(ns, NANOSECONDS, stream->time_base), -TICKS_MAX, TICKS_MAX);
}

/* Matroska has no decoding times, and the first few cannot be worked out. */
static int64_t dts_of(const struct track_state *state, const AVStream *stream,
		      const AVPacket *packet, int64_t duration)
{
	if (packet->dts != AV_NOPTS_VALUE)
		return av_clip64(packet->dts, -TICKS_MAX, TICKS_MAX);
	if (state->has_begun || packet->pts == AV_NOPTS_VALUE)
		return state->next_dts;
	return av_clip64(packet->pts, -TICKS_MAX, TICKS_MAX) -
	       MIN(stream->codecpar->video_delay, 16) * duration;
}

static void time_unit(struct indexer *indexer, const AVStream *stream, const AVPacket *packet,
		      struct steady_unit *unit)
{
	struct track_state *state = &indexer->states[unit->track];
	const int64_t shift = ticks_of(stream, indexer->shift_ns);
	int64_t dts, delay = 0, leap_ns;

	unit->duration = av_clip64(packet->duration, 0, INT32_MAX);
	dts = dts_of(state, stream, packet, unit->duration);
	if (packet->pts != AV_NOPTS_VALUE)
		delay = MAX(av_clip64(packet->pts, -TICKS_MAX, TICKS_MAX) - dts, 0);
	if (packet->dts != AV_NOPTS_VALUE)
		dts += shift;

	leap_ns = ns_of(stream, dts - state->next_dts);
	if ((indexer->source.media->iformat->flags & AVFMT_TS_DISCONT) && stream_plays(stream) &&
	    state->has_begun && (leap_ns > LEAP_NS || leap_ns < -NSEC_PER_SEC)) {
		indexer->shift_ns -= leap_ns;
		dts = state->next_dts;
	}

	unit->dts = dts;
	unit->pts = dts + delay;
	state->next_dts = dts + unit->duration;
	state->has_begun = true;
	if (!stream_plays(stream) || (packet->flags & AV_PKT_FLAG_DISCARD))
		return;
	indexer->about.start_ns = MIN(indexer->about.start_ns, ns_of(stream, unit->pts));
	indexer->end_ns = MAX(indexer->end_ns, ns_of(stream, unit->pts + unit->duration));
}

static void add_packet(struct indexer *indexer, const AVPacket *packet)
{
	const AVStream *stream = indexer->source.media->streams[packet->stream_index];
	struct steady_unit unit = { .track = packet->stream_index, .size = packet->size };
	struct track_state *state;

	if (unit.track >= INDEX_TRACKS_MAX || !unit.size || unit.size > INDEX_UNIT_BYTES_MAX ||
	    unit.size > indexer->source.size || (stream->disposition & AV_DISPOSITION_ATTACHED_PIC))
		return;
	/* The file ends in the middle of it. */
	if ((packet->flags & AV_PKT_FLAG_CORRUPT) && avio_feof(indexer->source.media->pb))
		return;

	state = &indexer->states[unit.track];
	unit.flags = reference_flags(&state->references, stream->codecpar, packet);
	locate(&state->locator, &indexer->source, indexer->about.packet_bytes, packet, &unit);
	if (!state->has_begun && !stream->codecpar->extradata_size &&
	    track_adts_bytes(stream->codecpar, packet))
		track_adts_setup(packet, state->adts_setup);
	time_unit(indexer, stream, packet, &unit);
	steady_draft_add(&indexer->draft, &unit);
}

static void show_progress(struct indexer *indexer)
{
	for (; indexer->percent < indexer->source.position * 100 / indexer->source.size &&
	       indexer->percent < 99;
	     indexer->percent++) {
		putchar('.');
		fflush(stdout);
	}
}

static void read_packets(struct indexer *indexer)
{
	AVPacket *packet = av_packet_alloc();

	while (packet && !indexer->draft.units.error &&
	       av_read_frame(indexer->source.media, packet) >= 0) {
		add_packet(indexer, packet);
		av_packet_unref(packet);
		show_progress(indexer);
	}
	av_packet_free(&packet);
}

/* MP4 says all in its header, and to decode a frame takes more memory than the rest. */
static void study(struct indexer *indexer)
{
	AVFormatContext *media = indexer->source.media;
	struct steady_summary *summary = &indexer->about.summary;
	int64_t stride;

	snprintf(summary->container, sizeof(summary->container), "%.*s",
		 (int)strcspn(media->iformat->name, ","), media->iformat->name);
	if (strcmp(summary->container, "mov") != 0)
		avformat_find_stream_info(media, NULL);
	if (av_opt_get_int(media, "ts_packetsize", AV_OPT_SEARCH_CHILDREN, &stride) >= 0)
		indexer->about.packet_bytes = stride;
	indexer->draft.is_transport = indexer->about.packet_bytes;
}

static void describe(struct indexer *indexer)
{
	const AVFormatContext *media = indexer->source.media;
	struct steady_summary *summary = &indexer->about.summary;

	indexer->about.tracks = indexer->tracks;
	summary->tracks = MIN(media->nb_streams, INDEX_TRACKS_MAX);
	for (uint32_t i = 0; i < summary->tracks; i++) {
		const AVStream *stream = media->streams[i];
		const int64_t stated_ns = MAX(
			ns_of(stream, stream->duration),
			av_clip64(media->duration, 0, TICKS_MAX / NSEC_PER_USEC) * NSEC_PER_USEC);

		indexer->tracks[i] = track_of(stream);
		if (*indexer->states[i].adts_setup) {
			indexer->tracks[i].setup = indexer->states[i].adts_setup;
			indexer->tracks[i].setup_bytes = ADTS_SETUP_BYTES;
		}
		if (stream_plays(stream) &&
		    media->duration_estimation_method != AVFMT_DURATION_FROM_BITRATE &&
		    !indexer->about.packet_bytes && stated_ns > indexer->end_ns + CUT_SHORT_NS)
			summary->flags |= STEADY_TITLE_CUT_SHORT;
	}
}

const char *tell_index(const struct stat *status)
{
	static struct indexer indexer;
	struct index_bytes index;
	const char *cause;

	indexer.about.summary.media_bytes = indexer.source.size = status->st_size;
	indexer.about.modified_ns = steady_modified_ns(status);
	indexer.about.start_ns = INT64_MAX;
	indexer.end_ns = INT64_MIN;
	cause = source_open(&indexer.source, ANALYSED_US);
	if (cause)
		return cause;

	study(&indexer);
	read_packets(&indexer);
	if (indexer.source.error)
		return strerror(indexer.source.error);
	if (indexer.draft.count < 2 || indexer.end_ns <= indexer.about.start_ns)
		return "it has no video or sound to play";

	describe(&indexer);
	index = steady_draft_finish(&indexer.draft, &indexer.about);
	if (index.error)
		return index.error == -EFBIG ? "it has too many frames" : "out of memory";
	putchar('\n');
	fwrite(index.data, 1, index.size, stdout);
	return NULL;
}
