// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "src/steady-probe/probe.h"

#define BUFFER_BYTES (256 * 1024)

static int read_input(void *context, uint8_t *buffer, int size)
{
	struct source *source = context;
	const ssize_t length = pread(STDIN_FILENO, buffer, size, source->position);

	source->error = length < 0 ? errno : 0;
	if (length <= 0)
		return length ? AVERROR(errno) : AVERROR_EOF;
	source->position += length;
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

const char *source_open(struct source *source, int64_t analysed_us)
{
	AVFormatContext *media = source->media = avformat_alloc_context();
	uint8_t *buffer = av_malloc(BUFFER_BYTES);
	AVDictionary *options = NULL;
	int ret;

	if (!media || !buffer)
		return "out of memory";
	media->pb =
		avio_alloc_context(buffer, BUFFER_BYTES, 0, source, read_input, NULL, seek_input);
	/* A playlist names other files and addresses. */
	media->protocol_whitelist = av_strdup("none");
	media->max_analyze_duration = analysed_us;
	if (!media->pb || !media->protocol_whitelist)
		return "out of memory";

	/* Otherwise the table of an MP4's frames is made twice. Only an edit's start is then kept. */
	av_dict_set(&options, "advanced_editlist", "0", 0);
	ret = avformat_open_input(&source->media, NULL, NULL, &options);
	av_dict_free(&options);
	if (ret >= 0 && source->media->probe_score > AVPROBE_SCORE_RETRY)
		return NULL;
	return source->error ? strerror(source->error) : "it is not in a known media format";
}
