// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>

#include "shared/probe/protocol.h"
#include "shared/util/util.h"
#include "src/steady-probe/probe.h"

/* Enough to find a transport stream's tracks, and few seeks on a busy disk. */
#define ANALYSED_US (AV_TIME_BASE / 2)
/* A stream's buffer and a player's together smooth out what is shorter. */
#define WINDOW_S 4.0
/* Where the index shows how the rate varies, and where nothing does. */
#define HEADROOM_INDEXED 1.1
#define HEADROOM_BLIND 1.5
/* One wild scene, or a file that is not interleaved, must not take the disk for hours. */
#define PEAK_MAX_OVER_MEAN 4.0

static double seconds_at(AVStream *track, int entry)
{
	return (double)avformat_index_get_entry(track, entry)->timestamp * av_q2d(track->time_base);
}

static double bytes_at(AVStream *track, int entry)
{
	return (double)avformat_index_get_entry(track, entry)->pos;
}

/* One track's places in the file count the others' bytes too. 0 if the index has too little. */
static double find_peak(AVStream *track, double duration_s)
{
	const int count = avformat_index_get_entries_count(track);
	double peak = 0;

	if (count < 2 || seconds_at(track, count - 1) - seconds_at(track, 0) < duration_s / 2)
		return 0;
	for (int from = 0, to = 1; to < count; to++) {
		double span_s;

		while (from + 1 < to &&
		       seconds_at(track, to) - seconds_at(track, from + 1) >= WINDOW_S)
			from++;
		span_s = seconds_at(track, to) - seconds_at(track, from);
		if (span_s >= WINDOW_S)
			peak = MAX(peak, (bytes_at(track, to) - bytes_at(track, from)) / span_s);
	}
	return peak;
}

/* The bytes per second to reserve for an open file of @size bytes, or 0 if it has no duration. */
static uint64_t rate_of(AVFormatContext *media, int64_t size)
{
	const double duration_s = (double)media->duration / AV_TIME_BASE;
	const int track = av_find_default_stream_index(media);
	double mean, peak, rate;

	if (media->duration <= 0 || track < 0)
		return 0;
	/* Matroska reads its index at the first seek. */
	av_seek_frame(media, track, 0, AVSEEK_FLAG_BACKWARD);
	mean = (double)size / duration_s;
	peak = find_peak(media->streams[track], duration_s);
	rate = peak > 0 ? MIN(MAX(peak, mean) * HEADROOM_INDEXED, mean * PEAK_MAX_OVER_MEAN) :
			  mean * HEADROOM_BLIND;
	return (uint64_t)MIN(rate + 1, (double)INT64_MAX);
}

/* Decoding is the last resort: most containers state a duration, for the whole or for each track. */
static void find_duration(AVFormatContext *media)
{
	for (unsigned int i = 0; i < media->nb_streams; i++) {
		const AVStream *track = media->streams[i];

		if (track->duration > 0)
			media->duration = FFMAX(
				media->duration,
				av_rescale_q(track->duration, track->time_base, AV_TIME_BASE_Q));
	}
	if (media->duration <= 0)
		avformat_find_stream_info(media, NULL);
}

static bool tell_schedule(const struct stat *status)
{
	const struct steady_slots *slots;
	struct steady_index *index;

	if (steady_index_read(PROBE_INDEX_FD, &index) || !steady_index_is_of(index, status))
		return false;
	slots = &index->summary.schedule;
	printf("%" PRIu64 " %zu\n", index->summary.mean_rate, slots->count);
	fwrite(slots->bytes, sizeof(*slots->bytes), slots->count, stdout);
	return true;
}

const char *tell_rate(const struct stat *status)
{
	static struct source source;
	const char *cause;
	uint64_t rate;

	if (tell_schedule(status))
		return NULL;
	source.size = status->st_size;
	cause = source_open(&source, ANALYSED_US);
	if (cause)
		return cause;

	find_duration(source.media);
	rate = rate_of(source.media, source.size);
	if (!rate)
		return "it does not say how long it plays";
	printf("%" PRIu64 "\n", rate);
	return NULL;
}
