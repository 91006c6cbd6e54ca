// SPDX-License-Identifier: GPL-2.0
/* The tables that containers keep for seeking. */
#include "shared/util/alloc.h"
#include "shared/util/util.h"
#include "src/steady-probe/timeline.h"

#define SLOT_S 0.25
/* Three days. */
#define SLOTS_MAX (1 << 20)
/* What lies between the frames is read too. Beyond this, it is taken for a hole. */
#define OVERHEAD_MAX 2.0
/* Enough for the header of a fragment. */
#define FRAGMENT_READ_BYTES (64 * 1024)

static struct mark mark_of(AVStream *track, int number)
{
	const AVIndexEntry *entry = avformat_index_get_entry(track, number);

	return (struct mark){ entry->pos,
			      .time_s = (double)entry->timestamp * av_q2d(track->time_base) };
}

/* One track's places in the file count the others' bytes too. */
static void add_places(struct timeline *timeline, struct source *source)
{
	const int number = av_find_default_stream_index(source->media);
	AVStream *track = number < 0 ? NULL : source->media->streams[number];
	int64_t last = -1;

	if (!track || !stream_plays(track))
		return;
	/* These read their table at the first seek. If it is missing, they would read on and on. */
	if (source_is(source, "matroska,asf")) {
		source->barrier = source->position + 1;
		av_seek_frame(source->media, number, 1, AVSEEK_FLAG_BACKWARD);
	}
	for (int i = 0; i < avformat_index_get_entries_count(track); i++) {
		const struct mark mark = mark_of(track, i);

		if (mark.offset > last && mark.offset < source->size) {
			timeline_add(timeline, mark);
			last = mark.offset;
		}
	}
	if (timeline->count)
		timeline_judge_table(timeline, source->size - timeline->marks->offset);
}

/* The bytes of all tracks by their time, wherever in the file they lie. */
struct tally {
	double start_s;
	double *slots;
	size_t count;
	double bytes;
	int64_t first, end;
};

static void tally_track(struct tally *tally, AVStream *track, int64_t size)
{
	for (int i = 0; i < avformat_index_get_entries_count(track); i++) {
		const int bytes = avformat_index_get_entry(track, i)->size;
		const struct mark mark = mark_of(track, i);
		const double slot = (mark.time_s - tally->start_s) / SLOT_S;

		if (bytes <= 0 || mark.offset < 0 || mark.offset > size - bytes ||
		    !(slot >= 0 && slot < SLOTS_MAX))
			continue;
		tally->slots[(size_t)slot] += bytes;
		tally->count = MAX(tally->count, (size_t)slot + 1);
		tally->bytes += bytes;
		tally->first = MIN(tally->first, mark.offset);
		tally->end = MAX(tally->end, mark.offset + bytes);
	}
}

/* The marks are those of the same file with its tracks well interleaved. Returns where it ends. */
static int64_t add_frames(struct timeline *timeline, const struct source *source)
{
	const AVFormatContext *media = source->media;
	struct tally tally = { INFINITY, alloc_zeroed(SLOTS_MAX * sizeof(double)),
			       .first = INT64_MAX };
	double offset = 0;

	for (unsigned int i = 0; i < media->nb_streams; i++)
		if (stream_plays(media->streams[i]) &&
		    avformat_index_get_entries_count(media->streams[i]))
			tally.start_s = MIN(tally.start_s, mark_of(media->streams[i], 0).time_s);
	for (unsigned int i = 0; i < media->nb_streams; i++)
		if (stream_plays(media->streams[i]))
			tally_track(&tally, media->streams[i], source->size);

	for (size_t i = 0; i < tally.count; i++) {
		if (tally.slots[i] <= 0)
			continue;
		timeline_add(timeline,
			     (struct mark){ (int64_t)offset, .time_s = (double)i * SLOT_S });
		offset += tally.slots[i] *
			  MIN((double)(tally.end - tally.first) / tally.bytes, OVERHEAD_MAX);
	}
	free(tally.slots);
	return tally.end;
}

/* With nothing to deliver, libavformat goes from the header of one fragment to the next. */
static void read_fragments(struct source *source)
{
	AVPacket *packet = av_packet_alloc();

	for (unsigned int i = 0; i < source->media->nb_streams; i++)
		source->media->streams[i]->discard = AVDISCARD_ALL;
	source->read_bytes = source->is_hasty ? 0 : FRAGMENT_READ_BYTES;
	while (packet && av_read_frame(source->media, packet) >= 0)
		av_packet_unref(packet);
	av_packet_free(&packet);
}

void timeline_from_table(struct timeline *timeline, struct source *source)
{
	if (source_is(source, "mov")) {
		read_fragments(source);
		add_frames(timeline, source);
		timeline->is_whole = !source->is_spent;
	} else if (source_is(source, "avi")) {
		timeline->is_whole = is_nearly_all(add_frames(timeline, source), source->size);
	} else {
		add_places(timeline, source);
	}
}
