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
	"usage: toll DISK STREAMS\n"
	"Plays play0, play1, ... twice as streams of 16 KiB/s, reads /dev/DISK at random, and\n"
	"prints as JSON the CPU time of each request.\n";

struct playback {
	int file;
	int stream;
};

struct toll {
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
static void tick(const struct toll *toll, int number, int reads)
{
	int64_t places = lseek(toll->device, 0, SEEK_END) / READ_BYTES;

	for (int i = number % TICKS_A_SECOND; i < toll->streams; i += TICKS_A_SECOND)
		if (read(toll->players[i].file, toll->buffer, RATE) != RATE)
			errx(1, "cannot read play%d", i);
	while (reads--)
		if (pread(toll->device, toll->buffer, READ_BYTES, random() % places * READ_BYTES) <
		    0)
			err(1, "cannot read %s", toll->disk);
}

static struct spending run_phase(const struct toll *toll, int seconds, int reads)
{
	struct spending spent = { -other_cpu_ns(), -count_reads(toll->disk) };
	int64_t began = now_ns();

	spent.cpu_ns -= own_cpu_ns();
	for (int i = 0; i < seconds * TICKS_A_SECOND; i++) {
		tick(toll, i, reads);
		sleep_until(began + (i + 1) * SECOND / TICKS_A_SECOND);
	}
	spent.cpu_ns += own_cpu_ns();
	spent.cpu_ns += other_cpu_ns();
	spent.requests += count_reads(toll->disk);
	return spent;
}

static void start_players(const struct toll *toll)
{
	for (int i = 0; i < toll->streams; i++) {
		int file = open_file(O_RDONLY, "play%d", i);
		int stream = steady_reserve(file, RATE, 0);

		if (stream < 0)
			errx(1, "cannot reserve play%d: %s", i, strerror(-stream));
		toll->players[i].file = file;
		toll->players[i].stream = stream;
	}
}

static void stop_players(const struct toll *toll)
{
	for (int i = 0; i < toll->streams; i++) {
		close(toll->players[i].stream);
		posix_fadvise(toll->players[i].file, 0, 0, POSIX_FADV_DONTNEED);
		close(toll->players[i].file);
	}
}

static struct spending measure(const struct toll *toll, int reads)
{
	struct spending spent;

	start_players(toll);
	run_phase(toll, SETTLE_S, 0);
	spent = run_phase(toll, PHASE_S, reads);
	stop_players(toll);
	return spent;
}

static void allow_files(rlim_t files)
{
	if (setrlimit(RLIMIT_NOFILE, &(struct rlimit){ files, files }))
		err(1, "cannot raise the limit on open files");
}

int main(int argc, char **argv)
{
	struct toll toll = { .buffer = map_memory(RATE, MAP_PRIVATE) };
	struct json_object *report;
	struct spending alone, both;

	if (argc != 3) {
		fputs(usage, stderr);
		return 2;
	}
	toll.disk = argv[1];
	toll.streams = parse_number(argv[2], 0, STEADY_STREAMS_MAX);
	toll.device = open_file(O_RDONLY | O_DIRECT, "/dev/%s", toll.disk);
	toll.players = map_memory((toll.streams + 1) * sizeof(*toll.players), MAP_PRIVATE);
	allow_files(2 * toll.streams + 64);

	alone = measure(&toll, 0);
	both = measure(&toll, READS_A_TICK);

	report = json_object_new_object();
	add_count(report, "streams", toll.streams);
	add_count(report, "request_ns",
		  (both.cpu_ns - alone.cpu_ns) / (PHASE_S * TICKS_A_SECOND * READS_A_TICK));
	add_count(report, "stream_requests", alone.requests);
	if (alone.requests)
		add_count(report, "stream_request_ns", alone.cpu_ns / alone.requests);
	json_object_object_add(report, "scheduler", read_scheduler(toll.disk));
	print_fields(report);
	return 0;
}
