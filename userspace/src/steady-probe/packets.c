// SPDX-License-Identifier: GPL-2.0
/* The times of a file's packets, for a file with no table of them. */
#include "shared/util/util.h"
#include "src/steady-probe/timeline.h"

/* Longer than any container keeps the packets of one track together. */
#define PATIENCE_S 10.0
#define STEP_S 0.25
/* Frames are stored out of order by less than this. */
#define REORDER_S 1.0
/* Of the start of a file, this is enough for a guess. */
#define HEAD_BYTES ((int64_t)MIB)
#define HEAD_S 2.0

struct clock_reader clock_reader_of(struct source *source, double patience_s)
{
	const int track = av_find_default_stream_index(source->media);
	const bool plays = track >= 0 && stream_plays(source->media->streams[track]);

	return (struct clock_reader){ source, plays ? track : -1, .patience_s = patience_s };
}

static bool take_packet(struct clock_reader *reader, const AVPacket *packet, struct mark *mark)
{
	const AVFormatContext *media = reader->source->media;
	const AVStream *track = media->streams[packet->stream_index];
	const int64_t ticks = packet->dts != AV_NOPTS_VALUE ? packet->dts : packet->pts;
	const double tick_s = av_q2d(track->time_base);

	*mark = (struct mark){ packet->pos, (double)ticks * tick_s, .track = track->index };
	if (!stream_plays(track))
		return false;
	if (ticks == AV_NOPTS_VALUE && (media->nb_streams > 1 || packet->duration <= 0))
		return false;
	if (ticks == AV_NOPTS_VALUE)
		mark->time_s = reader->next_s;
	reader->next_s = mark->time_s + (double)packet->duration * tick_s;
	return packet->pos >= 0;
}

bool clock_read(struct clock_reader *reader, struct mark *mark)
{
	AVPacket *packet = av_packet_alloc();
	struct mark rival = { .track = -1 };
	bool is_found = false;

	while (packet && !is_found && av_read_frame(reader->source->media, packet) >= 0) {
		if (take_packet(reader, packet, mark)) {
			if (rival.track < 0)
				rival = *mark;
			if (reader->track < 0 || (mark->track == rival.track &&
						  mark->time_s > rival.time_s + reader->patience_s))
				reader->track = mark->track;
			is_found = mark->track == reader->track;
		}
		av_packet_unref(packet);
	}
	av_packet_free(&packet);
	return is_found;
}

static bool is_step(const struct mark *last, const struct mark *mark)
{
	return mark->track != last->track || mark->time_s >= last->time_s + STEP_S ||
	       mark->time_s < last->time_s - REORDER_S;
}

static bool has_head(const struct timeline *timeline, const struct source *source)
{
	const struct mark *first = timeline->marks, *last = first + timeline->count - 1;

	return source->is_hasty && source->size > SOURCE_SMALL_BYTES &&
	       last->offset - first->offset >= HEAD_BYTES &&
	       fabs(last->time_s - first->time_s) >= HEAD_S;
}

void timeline_from_packets(struct timeline *timeline, struct source *source,
			   timeline_observer *observe)
{
	struct clock_reader reader = clock_reader_of(source, PATIENCE_S);
	struct mark mark, last = { .offset = -1, .track = -1 }, latest = last;
	int64_t tell_at = HEAD_BYTES;

	while (clock_read(&reader, &mark)) {
		if (mark.offset <= latest.offset)
			continue;
		latest = mark;
		if (!is_step(&last, &mark))
			continue;
		last = mark;
		timeline_add(timeline, mark);
		if (has_head(timeline, source))
			return;
		if (observe && mark.offset >= tell_at) {
			observe(timeline);
			tell_at = mark.offset + mark.offset / 4;
		}
	}
	if (timeline->count && latest.time_s > last.time_s)
		timeline_add(timeline, latest);
	timeline->is_whole = !source->is_spent && !source->error;
}
