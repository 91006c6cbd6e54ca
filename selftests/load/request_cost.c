// SPDX-License-Identifier: GPL-2.0
/*
 * What a request costs in CPU time, on a device that takes none. The time is that of every
 * thread in the system, since a scheduler may leave work to others. The streams play once
 * alone and once beside direct reads, so the difference is the cost of those. Both times they
 * play the same part of their files, since some parts cost the page cache more than others.
 */
#include <err.h>
#include <fcntl.h>
#include <glob.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <steady.h>

#include "../lib/clock.h"
#include "fields.h"
#include "files.h"
#include "meter.h"
#include "../lib/number.h"

#define RATE (16 * KIB)
#define READ_BYTES (4 * KIB)
#define TICKS_A_SECOND 20
#define READS_A_TICK 500
#define SETTLE_S 4
#define PHASE_S 8

static const char usage[] =
	"usage: request_cost DISK STREAMS\n"
	"Plays play0, play1, ... twice as streams of 16 KiB/s, reads /dev/DISK at random, and\n"
	"prints as JSON the CPU time of each request.\n";

struct playback {
	int file;
	int stream;
};

struct setup {
	const char *disk;
	int device;
	int streams;
	struct playback *players;
	char *buffer;
};

struct spending {
	int64_t cpu_ns;
	int64_t requests;
};

/* 0 if the file has gone, as that of a thread may. */
static int64_t first_number(const char *path)
{
	FILE *file = fopen(path, "re");
	int64_t number = 0;

	if (file && (fscanf(file, "%" SCNd64, &number) != 1 || fclose(file)))
		errx(1, "cannot read %s", path);
	return number;
}

static int64_t own_cpu_ns(void)
{
	struct timespec used;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
	return used.tv_sec * SECOND + used.tv_nsec;
}

/* Of the other processes and the kernel's threads. */
static int64_t other_cpu_ns(void)
{
	int64_t ns = 0;
	glob_t found;

	if (glob("/proc/[0-9]*/schedstat", 0, NULL, &found))
		errx(1, "the kernel keeps no schedstat");
	for (size_t i = 0; i < found.gl_pathc; i++)
		if (strtol(found.gl_pathv[i] + strlen("/proc/"), NULL, 10) != getpid())
			ns += first_number(found.gl_pathv[i]);
	globfree(&found);
	return ns;
}

static int64_t count_reads(const char *disk)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "/sys/block/%s/stat", disk);
	return first_number(path);
}

/* Each stream is read once a second. */
static void tick(const struct setup *setup, int number, int reads)
{
	int64_t places = lseek(setup->device, 0, SEEK_END) / READ_BYTES;

	for (int i = number % TICKS_A_SECOND; i < setup->streams; i += TICKS_A_SECOND)
		if (read(setup->players[i].file, setup->buffer, RATE) != RATE)
			errx(1, "cannot read play%d", i);
	while (reads--)
		if (pread(setup->device, setup->buffer, READ_BYTES,
			  random() % places * READ_BYTES) < 0)
			err(1, "cannot read %s", setup->disk);
}

static struct spending run_phase(const struct setup *setup, int seconds, int reads)
{
	struct spending spent = { -other_cpu_ns(), -count_reads(setup->disk) };
	int64_t began = now_ns();

	spent.cpu_ns -= own_cpu_ns();
	for (int i = 0; i < seconds * TICKS_A_SECOND; i++) {
		tick(setup, i, reads);
		sleep_until(began + (i + 1) * SECOND / TICKS_A_SECOND);
	}
	spent.cpu_ns += own_cpu_ns();
	spent.cpu_ns += other_cpu_ns();
	spent.requests += count_reads(setup->disk);
	return spent;
}

static void start_players(const struct setup *setup)
{
	for (int i = 0; i < setup->streams; i++) {
		int file = open_file(O_RDONLY, "play%d", i);
		int stream = steady_reserve(file, RATE, 0);

		if (stream < 0)
			errx(1, "cannot reserve play%d: %s", i, strerror(-stream));
		setup->players[i].file = file;
		setup->players[i].stream = stream;
	}
}

static void stop_players(const struct setup *setup)
{
	for (int i = 0; i < setup->streams; i++) {
		close(setup->players[i].stream);
		posix_fadvise(setup->players[i].file, 0, 0, POSIX_FADV_DONTNEED);
		close(setup->players[i].file);
	}
}

static struct spending measure(const struct setup *setup, int reads)
{
	struct spending spent;

	start_players(setup);
	run_phase(setup, SETTLE_S, 0);
	spent = run_phase(setup, PHASE_S, reads);
	stop_players(setup);
	return spent;
}

static void allow_files(rlim_t files)
{
	if (setrlimit(RLIMIT_NOFILE, &(struct rlimit){ files, files }))
		err(1, "cannot raise the limit on open files");
}

int main(int argc, char **argv)
{
	struct setup setup = { .buffer = map_memory(RATE, MAP_PRIVATE) };
	struct json_object *report;
	struct spending alone, both;

	if (argc != 3) {
		fputs(usage, stderr);
		return 2;
	}
	setup.disk = argv[1];
	setup.streams = parse_number(argv[2], 0, STEADY_STREAMS_MAX);
	setup.device = open_file(O_RDONLY | O_DIRECT, "/dev/%s", setup.disk);
	setup.players = map_memory((setup.streams + 1) * sizeof(*setup.players), MAP_PRIVATE);
	allow_files(2 * setup.streams + 64);

	alone = measure(&setup, 0);
	both = measure(&setup, READS_A_TICK);

	report = json_object_new_object();
	add_count(report, "streams", setup.streams);
	add_count(report, "request_ns",
		  (both.cpu_ns - alone.cpu_ns) / (PHASE_S * TICKS_A_SECOND * READS_A_TICK));
	add_count(report, "stream_requests", alone.requests);
	if (alone.requests)
		add_count(report, "stream_request_ns", alone.cpu_ns / alone.requests);
	json_object_object_add(report, "scheduler", read_scheduler(setup.disk));
	print_fields(report);
	return 0;
}
