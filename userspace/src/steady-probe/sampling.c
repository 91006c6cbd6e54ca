// SPDX-License-Identifier: GPL-2.0
/*
 * MPEG's transport and program streams have no table, but tell the time at any place. Their
 * clocks wrap, leap and start anew, so no two times are trusted by themselves.
 */
#include <fcntl.h>
#include <libavutil/opt.h>
#include <unistd.h>

#include "shared/util/util.h"
#include "src/steady-probe/timeline.h"

/* So many places are asked of the disk at once. */
#define BATCH 8
#define SAMPLES_MAX 1024
#define PATIENCE_S 1.5

/* A sample that finds too little is read again, so many times as long. */
#define GROWTH 4
#define SAMPLE_BYTES_MAX ((int64_t)(4 * MIB))
/* The first samples count frames, to check the clock by. Later ones need only one frame. */
#define FIRST_BYTES ((int64_t)(256 * KIB))
#define FIRST_STEPS_MIN 8
#define LATER_BYTES_MIN ((int64_t)(32 * KIB))
#define LATER_S 0.08

/* A clock is not believed if it differs so much from the frames, or is so often set back. */
#define DISAGREEMENT_MAX 3.0
#define UNTIMED_MAX 0.3

/* Marks need be no closer than this, and show the peaks if none are further apart than that. */
#define FINE_S 1.0
#define COARSE_S 30.0

struct sampler {
	struct clock_reader reader;
	/* The size of a transport stream's packets, and where one starts. */
	int64_t stride, phase;
	/* What is left of the source's allowance. */
	int64_t budget;
};

/* What the first samples have held. */
struct census {
	double bytes, frames;
	/* From one frame to the next. */
	double steps, seconds;
};

bool can_be_sampled(const struct source *source)
{
	return source_is(source, "mpegts,mpeg") && source->size > SOURCE_SMALL_BYTES;
}

static struct sampler sampler_of(struct source *source)
{
	struct sampler sampler = { clock_reader_of(source, PATIENCE_S), .stride = 1,
				   .budget = source->allowance };

	av_opt_get_int(source->media, "ts_packetsize", AV_OPT_SEARCH_CHILDREN, &sampler.stride);
	sampler.stride = MAX(sampler.stride, 1);
	source->is_sampled = true;
	posix_fadvise(STDIN_FILENO, 0, 0, POSIX_FADV_RANDOM);
	return sampler;
}

/* libavformat gives the place of a longer packet so, but must be sent to its sync byte. */
static void learn_phase(struct sampler *sampler, const struct mark *mark)
{
	sampler->phase =
		(mark->offset + MAX(sampler->stride - TRANSPORT_PACKET_BYTES, 0)) % sampler->stride;
}

static void ask_disk(const struct sampler *sampler, int64_t offset, int64_t bytes)
{
	source_ask_disk(MAX(offset - sampler->stride, 0), bytes + sampler->stride);
}

/* At the end of the allowance, libavformat hands over even a frame that has only begun. */
static void go_to(struct sampler *sampler, int64_t offset, int64_t bytes)
{
	struct source *source = sampler->reader.source;

	offset = MAX(offset - (offset + sampler->stride - sampler->phase) % sampler->stride, 0);
	source->allowance = 0;
	av_seek_frame(source->media, -1, offset, AVSEEK_FLAG_BYTE);
	/* Some of it may be in libavformat's buffer still. */
	source->allowance = MAX(offset + bytes - source->position, 0);
	sampler->budget -= bytes;
}

static void count_frames(struct sampler *sampler, struct timeline *timeline, int64_t offset,
			 int64_t bytes, struct census *census)
{
	struct mark mark, last;

	go_to(sampler, offset, bytes);
	if (!clock_read(&sampler->reader, &last))
		return;
	timeline_add(timeline, last);
	learn_phase(sampler, &last);
	census->bytes += (double)bytes;
	census->frames++;
	for (; clock_read(&sampler->reader, &mark); last = mark) {
		census->frames++;
		if (mark.track == last.track && fabs(mark.time_s - last.time_s) < PATIENCE_S) {
			census->steps++;
			census->seconds += mark.time_s - last.time_s;
		}
	}
	timeline_add(timeline, last);
}

static struct census take_census(struct sampler *sampler, struct timeline *timeline, int64_t bytes)
{
	const int64_t spacing = (sampler->reader.source->size - bytes) / (BATCH - 1);
	struct census census = { 0 };

	timeline->count = 0;
	for (int i = 0; i < BATCH; i++)
		ask_disk(sampler, i * spacing, bytes);
	for (int i = 0; i < BATCH; i++)
		count_frames(sampler, timeline, i * spacing, bytes, &census);
	return census;
}

void timeline_from_samples(struct timeline *timeline, struct source *source)
{
	struct sampler sampler = sampler_of(source);
	struct census census = { 0 };
	struct figures figures;
	double mean;

	for (int64_t bytes = FIRST_BYTES;
	     bytes <= SAMPLE_BYTES_MAX && census.steps < FIRST_STEPS_MIN; bytes *= GROWTH)
		census = take_census(&sampler, timeline, bytes);
	source->allowance = sampler.budget;
	if (census.seconds <= 0)
		return;

	mean = census.bytes / (census.frames * census.seconds / census.steps);
	figures = timeline_figures(timeline);
	if (figures.untimed > UNTIMED_MAX || figures.usual > mean * DISAGREEMENT_MAX ||
	    figures.usual < mean / DISAGREEMENT_MAX)
		timeline->stand_in = mean;
}

static double bytes_after(const struct mark *mark)
{
	return (double)(mark[1].offset - mark->offset);
}

/* A peak hides best among many bytes, and is likeliest where the rate is high already. */
static double promise_of(const struct mark *mark, double usual)
{
	const double bytes = bytes_after(mark), seconds = mark_seconds(mark);

	if (mark->is_searched || bytes < MAX(usual * FINE_S, LATER_BYTES_MIN))
		return 0;
	return bytes * (seconds > 0 ? MAX(bytes / seconds, usual) : usual);
}

/* The marks after which to look next, the last in the file first. Returns how many. */
static size_t choose(struct timeline *timeline, double usual, size_t chosen[BATCH])
{
	size_t count = 0;

	for (; count < BATCH; count++) {
		size_t best = 0, place = count;
		double most = 0;

		for (size_t i = 0; i + 1 < timeline->count; i++) {
			const double promise = promise_of(&timeline->marks[i], usual);

			best = promise > most ? i : best;
			most = MAX(most, promise);
		}
		if (most <= 0)
			break;
		timeline->marks[best].is_searched = true;
		for (; place && chosen[place - 1] < best; place--)
			chosen[place] = chosen[place - 1];
		chosen[place] = best;
	}
	return count;
}

static int64_t middle_after(const struct mark *mark)
{
	return mark->offset + (mark[1].offset - mark->offset) / 2;
}

static void split(struct sampler *sampler, struct timeline *timeline, size_t after, int64_t bytes)
{
	struct mark *from = &timeline->marks[after], mark;

	sampler->reader.track = from->track;
	for (; bytes <= SAMPLE_BYTES_MAX && sampler->budget > 0; bytes *= GROWTH) {
		go_to(sampler, middle_after(from), bytes);
		if (!clock_read(&sampler->reader, &mark))
			continue;
		if (mark.offset > from->offset && mark.offset < from[1].offset) {
			from->is_searched = false;
			timeline_add(timeline, mark);
		}
		return;
	}
}

static bool shows_peaks(const struct timeline *timeline, const struct figures *figures,
			int64_t size)
{
	int64_t shown = 0;

	for (size_t i = 0; i + 1 < timeline->count; i++)
		if (bytes_after(&timeline->marks[i]) <= figures->usual * COARSE_S)
			shown += timeline->marks[i + 1].offset - timeline->marks[i].offset;
	return figures->untimed <= UNTIMED_MAX && is_nearly_all(shown, size);
}

void timeline_refine(struct timeline *timeline, struct source *source, timeline_observer *observe)
{
	const double usual = timeline->stand_in ?: timeline_figures(timeline).usual;
	const int64_t bytes = (int64_t)av_clipd(usual * LATER_S, LATER_BYTES_MIN, SAMPLE_BYTES_MAX);
	struct sampler sampler = sampler_of(source);
	struct figures figures;
	size_t chosen[BATCH];

	if (usual <= 0)
		return;
	learn_phase(&sampler, timeline->marks);
	for (size_t done = 0, count = 1; count && done < SAMPLES_MAX && sampler.budget > 0;
	     done += count) {
		count = choose(timeline, usual, chosen);
		for (size_t i = 0; i < count; i++)
			ask_disk(&sampler, middle_after(&timeline->marks[chosen[i]]), bytes);
		for (size_t i = 0; i < count; i++)
			split(&sampler, timeline, chosen[i], bytes);
		observe(timeline);
	}
	figures = timeline_figures(timeline);
	timeline->is_whole = shows_peaks(timeline, &figures, source->size);
	if (timeline->is_whole)
		timeline->stand_in = 0;
}
