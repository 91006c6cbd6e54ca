// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <libavutil/avstring.h>
#include <string.h>
#include <unistd.h>

#include "src/steady-probe/probe.h"

/* The kernel cuts one piece of advice down to the disk's read-ahead, which may be this small. */
#define ADVICE_BYTES (INT64_C(128) * 1024)

void source_ask_disk(int64_t offset, int64_t bytes)
{
	for (int64_t done = 0; done < bytes; done += ADVICE_BYTES)
		posix_fadvise(STDIN_FILENO, offset + done, FFMIN(bytes - done, ADVICE_BYTES),
			      POSIX_FADV_WILLNEED);
}

/* For a long table, a cover, or packets that are read in order. */
static void read_ahead(struct source *source, int size)
{
	int64_t run;

	if (source->position != source->run_end)
		source->run_start = source->asked_end = source->position;
	source->run_end = source->position + size;
	run = source->run_end - source->run_start;
	if (source->is_sampled || run <= SOURCE_BUFFER_BYTES ||
	    source->run_end <= source->asked_end)
		return;
	run = FFMIN(4 * run, SOURCE_SMALL_BYTES);
	source_ask_disk(source->position, run);
	source->asked_end = source->position + run;
}

static int read_input(void *context, uint8_t *buffer, int size)
{
	struct source *source = context;
	ssize_t length;

	if (source->position < source->barrier)
		return AVERROR_EOF;
	if (source->read_bytes)
		size = FFMIN(size, source->read_bytes);
	if (source->is_limited && source->allowance <= 0) {
		source->is_spent |= source->position < source->size;
		return AVERROR_EOF;
	}
	if (source->is_limited)
		size = (int)FFMIN(size, source->allowance);

	read_ahead(source, size);
	length = pread(STDIN_FILENO, buffer, size, source->position);
	source->error = length < 0 ? errno : 0;
	if (length <= 0)
		return length ? AVERROR(errno) : AVERROR_EOF;
	source->position += length;
	source->allowance -= length;
	return (int)length;
}

/* libavformat turns the other ways of seeking into these. */
static int64_t seek_input(void *context, int64_t offset, int whence)
{
	struct source *source = context;

	if (whence & AVSEEK_SIZE)
		return source->size;
	if ((whence & ~AVSEEK_FORCE) != SEEK_SET || offset < 0)
		return AVERROR(EINVAL);
	return source->position = offset;
}

static const char *why_unknown(const struct source *source)
{
	return source->error ? strerror(source->error) : "it is not in a known media format";
}

const char *source_open(struct source *source, int64_t analysed_us)
{
	AVFormatContext *media = source->media = avformat_alloc_context();
	uint8_t *buffer = av_malloc(SOURCE_BUFFER_BYTES);
	const AVInputFormat *format = NULL;
	AVDictionary *options = NULL;
	int ret;

	if (!media || !buffer)
		return "out of memory";
	media->pb = source->input = avio_alloc_context(buffer, SOURCE_BUFFER_BYTES, 0, source,
						       read_input, NULL, seek_input);
	/* A playlist names other files and addresses. */
	media->protocol_whitelist = av_strdup("none");
	media->max_analyze_duration = analysed_us;
	if (!media->pb || !media->protocol_whitelist)
		return "out of memory";

	if (av_probe_input_buffer2(media->pb, &format, "", NULL, 0, 0) <= AVPROBE_SCORE_RETRY)
		return why_unknown(source);
	if (source->skips_fragments && av_match_name("mov", format->name))
		media->flags |= AVFMT_FLAG_IGNIDX;
	/* Otherwise the table of an MP4's frames is made twice. Only an edit's start is then kept. */
	av_dict_set(&options, "advanced_editlist", "0", 0);
	ret = avformat_open_input(&source->media, NULL, format, &options);
	av_dict_free(&options);
	return ret < 0 ? why_unknown(source) : NULL;
}

void source_close(struct source *source)
{
	avformat_close_input(&source->media);
	av_freep(&source->input->buffer);
	avio_context_free(&source->input);
	source->position = 0;
	source->read_bytes = 0;
	source->barrier = 0;
	source->is_limited = false;
	source->is_spent = false;
}

bool source_is(const struct source *source, const char *formats)
{
	return av_match_list(source->media->iformat->name, formats, ',') > 0;
}

bool stream_plays(const AVStream *stream)
{
	return (stream->codecpar->codec_type == AVMEDIA_TYPE_VIDEO ||
		stream->codecpar->codec_type == AVMEDIA_TYPE_AUDIO) &&
	       !(stream->disposition & AV_DISPOSITION_ATTACHED_PIC);
}
