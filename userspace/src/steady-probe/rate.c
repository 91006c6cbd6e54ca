// SPDX-License-Identifier: GPL-2.0
#include "shared/util/util.h"
#include "src/steady-probe/rate.h"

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

uint64_t rate_of(AVFormatContext *media, int64_t size)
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
