// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "media/answer.h"
#include "media/confine.h"
#include "media/rate.h"

#define BUFFER_BYTES (256 * 1024)
/* Enough to find a transport stream's tracks, and few seeks on a busy disk. */
#define ANALYSED_US (AV_TIME_BASE / 2)

struct input {
	int64_t size;
	int64_t position;
};

static _Noreturn void give_up(const char *cause)
{
	puts(cause);
	exit(EXIT_FAILURE);
}

static int read_input(void *context, uint8_t *buffer, int size)
{
	struct input *input = context;
	const ssize_t length = pread(STDIN_FILENO, buffer, size, input->position);

	if (length <= 0)
		return length ? AVERROR(errno) : AVERROR_EOF;
	input->position += length;
	return (int)length;
}

/* libavformat turns the other ways of seeking into these. */
static int64_t seek_input(void *context, int64_t offset, int whence)
{
	struct input *input = context;

	if (whence & AVSEEK_SIZE)
		return input->size;
	if ((whence & ~AVSEEK_FORCE) != SEEK_SET || offset < 0)
		return AVERROR(EINVAL);
	return input->position = offset;
}

static AVFormatContext *open_media(struct input *input)
{
	AVFormatContext *media = avformat_alloc_context();
	uint8_t *buffer = av_malloc(BUFFER_BYTES);

	if (!media || !buffer)
		give_up("out of memory");
	media->pb =
		avio_alloc_context(buffer, BUFFER_BYTES, 0, input, read_input, NULL, seek_input);
	/* A playlist names other files and addresses. */
	media->protocol_whitelist = av_strdup("none");
	media->max_analyze_duration = ANALYSED_US;
	if (!media->pb || !media->protocol_whitelist)
		give_up("out of memory");
	if (avformat_open_input(&media, NULL, NULL, NULL) < 0 ||
	    media->probe_score <= AVPROBE_SCORE_RETRY)
		give_up("it is not in a known media format");
	return media;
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

int main(int argc, char **argv)
{
	struct input input = { 0 };
	AVFormatContext *media;
	struct stat status;
	uint64_t rate;

	if (argc > 1 || fstat(STDIN_FILENO, &status) || !S_ISREG(status.st_mode)) {
		fprintf(stderr, "usage: %s <FILE\n", argv[0]);
		return 2;
	}
	if (!getuid() || !geteuid())
		give_up(PROBE_NAME " does not run as root");
	av_log_set_level(AV_LOG_QUIET);
	if (confine())
		give_up(PROBE_NAME " cannot confine itself with seccomp");

	input.size = status.st_size;
	media = open_media(&input);
	find_duration(media);
	rate = rate_of(media, input.size);
	if (!rate)
		give_up("it does not say how long it plays");
	printf("%" PRIu64 "\n", rate);
	return EXIT_SUCCESS;
}
