// SPDX-License-Identifier: GPL-2.0
/*
 * The rate to reserve for a file. It comes from when the file's bytes are played, and not from
 * the length that the file states: a late subtitle, a leap of the clock or a missing end would
 * make that wrong many times over.
 */
#include <inttypes.h>

#include "shared/probe/protocol.h"
#include "shared/util/util.h"
#include "src/steady-probe/timeline.h"

/* Enough to find the tracks of a format with no header. */
#define ANALYSED_US (AV_TIME_BASE / 2)
/* Over the peak where that is known, and over the usual rate where it is not. */
#define HEADROOM_KNOWN 1.1
#define HEADROOM_GUESSED 1.5
/* One wild scene must not take the disk for hours. */
#define PEAK_MAX_OVER_USUAL 4.0
/* A file so short is most often a segment, and says little of the peaks of those after it. */
#define SEGMENT_S 15.0
/* Frames that are stored out of order leave less than this part of a timeline untimed. */
#define UNTIMED_NOISE 0.05
/* A smaller rise is not worth a change of the stream. */
#define RISE_TOLD 1.05

/* What the first answer may read beyond the header: of fragments, and of packets. */
#define HASTY_FRAGMENT_BYTES ((int64_t)MIB)
#define HASTY_BYTES ((int64_t)(8 * MIB))
/* Of a file too long to be read through, more than this would still leave a guess. */
#define LONG_HEAD_BYTES ((int64_t)(64 * MIB))

struct finding {
	double rate;
	bool is_guess;
	bool can_refine;
};

static void tell(struct finding finding)
{
	printf("%" PRIu64 "%s\n", (uint64_t)MIN(finding.rate + 1, 2.0 * PROBE_RATE_MAX),
	       finding.can_refine ? PROBE_ROUGH :
	       finding.is_guess	  ? PROBE_GUESS :
				    "");
	fflush(stdout);
}

static double cover_peak(const struct figures *figures)
{
	return MIN(figures->peak * HEADROOM_KNOWN, figures->usual * PEAK_MAX_OVER_USUAL);
}

/* A clock that is set back looks like a peak until the next look, so a rate must show twice. */
static void tell_progress(const struct timeline *timeline)
{
	static double told, before;
	const struct figures figures = timeline_figures(timeline);
	const double now = timeline->stand_in ? 0 : cover_peak(&figures), rate = MIN(now, before);

	before = now;
	if (rate > told * RISE_TOLD) {
		told = rate;
		tell((struct finding){ rate, .is_guess = true, .can_refine = true });
	}
}

/* @stated is the mean by the file's header, or 0. */
static struct finding judge(const struct timeline *timeline, double stated)
{
	const struct figures figures = timeline_figures(timeline);
	const double rate = cover_peak(&figures);
	double usual = figures.usual;

	if (timeline->is_whole && figures.seconds >= SEGMENT_S)
		return (struct finding){ rate, .is_guess = rate < figures.peak };
	/* A film may begin more quietly than it goes on. */
	if (!timeline->is_whole)
		usual = MAX(usual, MIN(stated, figures.peak * PEAK_MAX_OVER_USUAL));
	return (struct finding){ MAX(rate, usual * HEADROOM_GUESSED), true, !timeline->is_whole };
}

static struct finding by_samples(struct source *source)
{
	struct timeline timeline = { 0 };
	struct finding finding = { .is_guess = true, .can_refine = true };
	struct figures figures;

	timeline_from_samples(&timeline, source);
	if (!source->is_hasty)
		timeline_refine(&timeline, source, tell_progress);
	figures = timeline_figures(&timeline);
	/* Among so few marks, a clock that has gone back once may have made a peak up elsewhere. */
	if (timeline.stand_in > 0 || (source->is_hasty && figures.untimed > UNTIMED_NOISE))
		finding.rate = (timeline.stand_in ?: figures.usual) * HEADROOM_GUESSED;
	else
		finding = judge(&timeline, 0);
	free(timeline.marks);
	return finding;
}

/* Only video begins so quietly that this is needed. */
static double stated_mean(const struct source *source)
{
	const AVFormatContext *media = source->media;
	double seconds = (double)media->duration / AV_TIME_BASE;
	bool has_video = false;

	for (unsigned int i = 0; i < media->nb_streams; i++) {
		const AVStream *track = media->streams[i];

		if (stream_plays(track) && track->codecpar->codec_type == AVMEDIA_TYPE_VIDEO) {
			has_video = true;
			seconds = MAX(seconds, (double)track->duration * av_q2d(track->time_base));
		}
	}
	if (!has_video || seconds <= 0 || media->iformat->flags & AVFMT_TS_DISCONT)
		return 0;
	return (double)source->size / seconds;
}

/* That of sound whose samples all have one size, or 0. */
static double constant_rate(const AVFormatContext *media)
{
	double rate = 0;

	for (unsigned int i = 0; i < media->nb_streams; i++) {
		const AVCodecParameters *codec = media->streams[i]->codecpar;
		const int bits = av_get_exact_bits_per_sample(codec->codec_id);

		if (!stream_plays(media->streams[i]))
			continue;
		if (!bits)
			return 0;
		rate += (double)bits * codec->sample_rate * codec->ch_layout.nb_channels / CHAR_BIT;
	}
	return media->ctx_flags & AVFMTCTX_NOHEADER ? 0 : rate;
}

static int64_t allowance_of(const struct source *source)
{
	if (!source->is_hasty)
		return av_clip64(source->size / PROBE_REFINE_DIVISOR, PROBE_REFINE_BYTES_MIN,
				 PROBE_REFINE_BYTES_MAX);
	if (source_is(source, "mov") && source->size > SOURCE_SMALL_BYTES)
		return HASTY_FRAGMENT_BYTES;
	return HASTY_BYTES;
}

static const char *open_source(struct source *source)
{
	const char *cause = source_open(source, ANALYSED_US);

	if (cause)
		return cause;
	source->is_limited = true;
	source->allowance = allowance_of(source);
	/* Their packets have times as they are, and a parser would hold them back. */
	if (source_is(source, "mpegts,mpeg")) {
		source->media->flags |= AVFMT_FLAG_NOPARSE | AVFMT_FLAG_NOFILLIN;
		source->media->max_probe_packets = 1;
	}
	return NULL;
}

static struct finding by_packets(struct source *source)
{
	struct timeline timeline = { 0 };
	struct finding finding;
	double stated;

	source_close(source);
	if (open_source(source))
		return (struct finding){ 0 };
	stated = stated_mean(source);
	if (source->size > source->allowance)
		source->allowance = MIN(source->allowance, LONG_HEAD_BYTES);
	/* Bare frames have to be decoded to tell how long they last. */
	if (source->media->iformat->flags & (AVFMT_GENERIC_INDEX | AVFMT_NOTIMESTAMPS))
		avformat_find_stream_info(source->media, NULL);
	timeline_from_packets(&timeline, source, source->is_hasty ? NULL : tell_progress);
	finding = judge(&timeline, stated);
	free(timeline.marks);
	return finding;
}

static struct finding by_container(struct source *source)
{
	const double constant = constant_rate(source->media);
	struct timeline table = { 0 };
	struct finding finding = { 0 };

	if (constant > 0)
		return (struct finding){ .rate = constant * HEADROOM_KNOWN };
	if (can_be_sampled(source))
		return by_samples(source);

	/* The packets of a small file tell more than a table of its key frames. */
	if (source_is(source, "mov") || source->size > SOURCE_SMALL_BYTES)
		timeline_from_table(&table, source);
	if (source_is(source, "mov") || table.is_whole)
		finding = judge(&table, 0);
	free(table.marks);
	return finding.rate > 0 ? finding : by_packets(source);
}

static const char *find(struct source *source, struct finding *finding)
{
	struct timeline fragments = { 0 };
	const char *cause = NULL;

	timeline_from_segment_index(&fragments, source->size);
	*finding = judge(&fragments, 0);
	if (!fragments.is_whole || finding->rate <= 0) {
		cause = open_source(source);
		if (cause)
			finding->can_refine = false;
		else
			*finding = by_container(source);
	}
	free(fragments.marks);
	if (finding->rate > 0)
		return NULL;
	if (source->error)
		return strerror(source->error);
	return cause ?: "it does not say how long it plays";
}

/* A schedule follows the main track through the file, and misses a track that lies apart. */
static bool is_interleaved(const struct steady_index *index)
{
	uint64_t bytes = 0;

	for (uint32_t i = 0; i < index->summary.tracks; i++)
		bytes += index->tracks[i].bytes;
	return is_nearly_all((int64_t)(index->frames_end - index->frames_start), (int64_t)bytes);
}

static bool tell_schedule(const struct stat *status)
{
	const struct steady_slots *slots;
	struct steady_index *index;

	if (steady_index_read(PROBE_INDEX_FD, &index) || !steady_index_is_of(index, status) ||
	    !is_interleaved(index))
		return false;
	slots = &index->summary.schedule;
	printf("%" PRIu64 " %zu\n", index->summary.mean_rate, slots->count);
	fwrite(slots->bytes, sizeof(*slots->bytes), slots->count, stdout);
	return true;
}

const char *tell_rate(const struct stat *status, bool refines)
{
	static struct source source;
	struct finding finding;
	const char *cause;

	if (!refines && tell_schedule(status))
		return NULL;
	source.size = status->st_size;
	source.is_hasty = !refines;
	source.skips_fragments = true;
	cause = find(&source, &finding);
	if (cause)
		return cause;
	finding.can_refine &= !refines;
	tell(finding);
	return NULL;
}
