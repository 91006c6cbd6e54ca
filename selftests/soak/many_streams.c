// SPDX-License-Identifier: GPL-2.0
/* Reserves many streams, plays them from one thread and closes them. Prints what that cost, as JSON. */
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <steady.h>

#include "../lib/clock.h"
#include "../lib/player.h"
#include "shared/util/clock.h"
#include "shared/util/units.h"

#define RATE_LEAST 4096
#define FILE_BYTES (384 * KIB)
#define SECONDS 10
#define QUESTIONS 20

static int64_t read_after(const char *path, const char *key)
{
	FILE *file = fopen(path, "re");
	char text[8192] = "", *at = NULL;

	if (file && fread(text, 1, sizeof(text) - 1, file))
		at = strstr(text, key);
	if (!at)
		errx(1, "cannot find '%s' in %s", key, path);
	fclose(file);
	return strtoll(at + strlen(key), NULL, 10);
}

/* Of all tasks and interrupts: the guest has one CPU. */
static int64_t cpu_ns(void)
{
	return read_after("/sys/fs/cgroup/cpu.stat", "usage_usec") * NSEC_PER_USEC;
}

static int64_t slab_bytes(void)
{
	return read_after("/proc/meminfo", "SUnreclaim:") * KIB;
}

/* All differ, and each is below the last: the worst case for a sorted list. */
static int rate_of(int index, int count)
{
	return 2 * RATE_LEAST - (int64_t)RATE_LEAST * index / count;
}

/* Each file has one read in each second. Returns how many reads were over a second late. */
static int play_all(const int *files, int count)
{
	struct pace pace = { .piece_ns = now_ns() };
	uint64_t piece[2 * RATE_LEAST / sizeof(uint64_t)];

	for (int64_t turn = 0; turn < (int64_t)SECONDS * count; turn++) {
		const int i = turn % count;
		struct player player = { .file = files[i], .blank = true };

		/* A sleep for each read would cost more than the reads that are measured. */
		if (pace.piece_ns > now_ns() + 10 * MS)
			pace_begin(&pace);
		if (!player_take(&player, piece, rate_of(i, count)))
			errx(1, "cannot read file %d", i);
		pace_end(&pace, SECOND / count, SECOND);
	}
	return pace.stalls;
}

static int64_t refusal_ns(int file)
{
	const int64_t start = clock_now_ns();

	for (int i = 0; i < QUESTIONS; i++)
		if (steady_reserve(file, STEADY_RATE_MAX, 0) >= 0)
			errx(1, "the highest rate was admitted");
	return (clock_now_ns() - start) / QUESTIONS;
}

static int count_of(const char *text)
{
	uint64_t count;

	if (parse_count("count", text, 1, STEADY_STREAMS_MAX, &count) || !count)
		exit(2);
	return count;
}

/* Written, and not merely allocated, so that reading them takes the disk's time. */
static void make_files(int count)
{
	char *zeros = mmap(NULL, FILE_BYTES, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0),
	     path[32];

	for (int i = 0; i < count; i++) {
		int file;

		snprintf(path, sizeof(path), "%d", i);
		file = open(path, O_WRONLY | O_CREAT | O_DIRECT, 0644);
		if (write(file, zeros, FILE_BYTES) != FILE_BYTES || close(file))
			err(1, "%s", path);
	}
	sync();
}

int main(int argc, char **argv)
{
	static int files[STEADY_STREAMS_MAX], streams[STEADY_STREAMS_MAX];
	int64_t mark, slab, reserve_ns, play_ns, refuse_ns, buffer;
	int count, stalls;
	char path[32];

	if (argc != 3)
		errx(2,
		     "usage: many_streams --make COUNT, and then many_streams COUNT IOSCHED-DIRECTORY");
	if (!strcmp(argv[1], "--make")) {
		make_files(count_of(argv[2]));
		return 0;
	}
	count = count_of(argv[1]);
	setrlimit(RLIMIT_NOFILE, &(struct rlimit){ 1 << 16, 1 << 16 });
	for (int i = 0; i < count; i++) {
		snprintf(path, sizeof(path), "%d", i);
		files[i] = open(path, O_RDONLY);
	}
	if (chdir(argv[2]))
		err(1, "%s", argv[2]);

	slab = slab_bytes();
	mark = cpu_ns();
	for (int i = 0; i < count; i++) {
		streams[i] = steady_reserve(files[i], rate_of(i, count), 0);
		if (streams[i] < 0 || steady_wait_buffered(&streams[i], 1, -1))
			errx(1, "stream %d was refused: %s", i, strerror(-streams[i]));
	}
	reserve_ns = cpu_ns() - mark;

	mark = cpu_ns();
	stalls = play_all(files, count);
	play_ns = cpu_ns() - mark;
	slab = slab_bytes() - slab;
	buffer = read_after("buffer_bytes", "");
	refuse_ns = refusal_ns(files[0]);

	mark = cpu_ns();
	for (int i = 0; i < count; i++)
		close(streams[i]);
	printf("{\"streams\": %d, \"start_ns\": %jd, \"second_ns\": %jd, \"close_ns\": %jd, "
	       "\"slab_bytes\": %jd, \"buffer_bytes\": %jd, \"refusal_ns\": %jd, \"stalls\": %d, "
	       "\"misses\": %jd}\n",
	       count, (intmax_t)reserve_ns / count, (intmax_t)play_ns / SECONDS / count,
	       (intmax_t)(cpu_ns() - mark) / count, (intmax_t)slab / count,
	       (intmax_t)buffer / count, (intmax_t)refuse_ns, stalls,
	       (intmax_t)read_after("misses", ""));
	return 0;
}
