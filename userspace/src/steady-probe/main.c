// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "lib/media/index.h"
#include "shared/probe/protocol.h"
#include "src/steady-probe/confine.h"
#include "src/steady-probe/indexer.h"
#include "src/steady-probe/rate.h"
#include "src/steady-probe/source.h"

/* Enough to find a transport stream's tracks, and few seeks on a busy disk. */
#define ANALYSED_US (AV_TIME_BASE / 2)

/*
 * libavformat brings over a hundred libraries with it. Loading them touches 20 MB of their
 * code and tables, most of it never again; what is needed comes back from the page cache.
 */
static int shed_pages(struct dl_phdr_info *library, size_t size, void *nothing)
{
	(void)size, (void)nothing;
	for (int i = 0; i < library->dlpi_phnum; i++) {
		const ElfW(Phdr) *segment = &library->dlpi_phdr[i];

		if (segment->p_type == PT_LOAD && !(segment->p_flags & PF_W))
			syscall(SYS_madvise, library->dlpi_addr + segment->p_vaddr,
				segment->p_memsz, MADV_DONTNEED);
	}
	return 0;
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

/* Returns why it cannot, or NULL. */
static const char *tell_rate(const struct stat *status)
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

int main(int argc, char **argv)
{
	const bool indexes = argc == 2 && !strcmp(argv[1], PROBE_MAKE_INDEX);
	struct stat status;
	const char *cause;

	if (argc > 1 + indexes || fstat(STDIN_FILENO, &status) || !S_ISREG(status.st_mode)) {
		fprintf(stderr, "usage: %s [" PROBE_MAKE_INDEX "] <FILE\n", argv[0]);
		return 2;
	}

	av_log_set_level(AV_LOG_QUIET);
	if (indexes)
		dl_iterate_phdr(shed_pages, NULL);
	if (!getuid() || !geteuid())
		cause = PROBE_NAME " does not run as root";
	else if (confine())
		cause = PROBE_NAME " cannot confine itself with seccomp";
	else
		cause = (indexes ? tell_index : tell_rate)(&status);

	if (cause)
		printf("%s%s\n", indexes ? "\n" : "", cause);
	return cause || fflush(stdout) ? EXIT_FAILURE : EXIT_SUCCESS;
}
