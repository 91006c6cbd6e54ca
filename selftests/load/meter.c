// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <inttypes.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>

#include <steady.h>

#include "../lib/clock.h"
#include "../lib/extents.h"
#include "files.h"
#include "meter.h"

#define EMUDISK "/sys/kernel/config/emudisk/%s/%s"
#define SCHEDULER "/sys/block/%s/queue/iosched/%s"
#define LINE_BYTES 512
#define SECTOR 512
#define LIST_LENGTH 64

/* Reads the first line, and closes the file. */
static void take_line(int fd, char *line)
{
	ssize_t bytes = read(fd, line, LINE_BYTES - 1);

	if (bytes < 0)
		err(1, "cannot read a counter");
	line[bytes] = '\0';
	line[strcspn(line, "\n")] = '\0';
	close(fd);
}

static int64_t take_number(int fd)
{
	char line[LINE_BYTES];

	take_line(fd, line);
	return strtoll(line, NULL, 10);
}

/* 0 under a scheduler that has no such file. A switch can also come between open and read. */
static int64_t read_counter(const char *disk, const char *name)
{
	char path[PATH_MAX], line[LINE_BYTES] = "";
	int fd;

	snprintf(path, sizeof(path), SCHEDULER, disk, name);
	fd = open(path, O_RDONLY);
	if (fd < 0)
		return 0;
	if (read(fd, line, sizeof(line) - 1) < 0 && errno != ENODEV && errno != ENOENT)
		err(1, "cannot read %s", path);
	close(fd);
	return strtoll(line, NULL, 10);
}

static bool lies_on(const char *disk, int fd)
{
	struct stat file, device;
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "/dev/%s", disk);
	return !fstat(fd, &file) && !stat(path, &device) && file.st_dev == device.st_rdev;
}

void watch_file(const char *disk, int fd)
{
	struct fiemap *map;
	int watch;

	/* On a stack, its extents are not the disk's. */
	if (!lies_on(disk, fd))
		return;

	watch = open_file(O_WRONLY, EMUDISK, disk, "watch");
	map = map_extents(fd);
	for (uint32_t i = 0; i < map->fm_mapped_extents; i++)
		if (dprintf(watch, "%llu+%llu", map->fm_extents[i].fe_physical,
			    map->fm_extents[i].fe_length) < 0)
			err(1, "cannot watch a file");
	free(map);
	close(watch);
}

void pause_disk(const char *disk, int ms)
{
	int fd = open_file(O_WRONLY, EMUDISK, disk, "pause_ms");

	if (dprintf(fd, "%d", ms) < 0)
		err(1, "cannot pause %s", disk);
	close(fd);
}

void cut_power(const char *disk)
{
	int fd = open_file(O_WRONLY, EMUDISK, disk, "power");

	if (dprintf(fd, "cut") < 0)
		err(1, "cannot cut the power of %s", disk);
	close(fd);
}

static int64_t read_cpu_idle_ns(void)
{
	char line[LINE_BYTES];
	int64_t idle, waiting;

	take_line(open_file(O_RDONLY, "/proc/stat"), line);
	if (sscanf(line, "cpu %*d %*d %*d %" SCNd64 " %" SCNd64, &idle, &waiting) != 2)
		errx(1, "cannot parse /proc/stat");
	return (idle + waiting) * (SECOND / sysconf(_SC_CLK_TCK));
}

struct reading read_disk(const char *disk)
{
	struct reading reading = {
		.at_ns = now_ns(),
		.busy_ns = take_number(open_file(O_RDONLY, EMUDISK, disk, "busy_ns")),
		.watched_ns = take_number(open_file(O_RDONLY, EMUDISK, disk, "watched_ns")),
		.best_effort_ns = read_counter(disk, "best_effort_time_us") * 1000,
		.cpu_idle_ns = read_cpu_idle_ns(),
	};
	char line[LINE_BYTES];

	take_line(open_file(O_RDONLY, "/sys/block/%s/stat", disk), line);
	if (sscanf(line, "%*d %*d %" SCNd64 " %*d %*d %*d %" SCNd64, &reading.read_bytes,
		   &reading.written_bytes) != 2)
		errx(1, "cannot parse the statistics of %s", disk);
	reading.read_bytes *= SECTOR;
	reading.written_bytes *= SECTOR;
	return reading;
}

int64_t read_buffer_bytes(const char *disk)
{
	return read_counter(disk, "buffer_bytes");
}

int64_t read_longest_period_ns(void)
{
	struct steady_stream_info streams[LIST_LENGTH];
	uint64_t after = 0, longest = 0;
	int count;

	while ((count = steady_list_streams(after, streams, LIST_LENGTH, sizeof(*streams))) > 0) {
		for (int i = 0; i < count; i++)
			longest = MAX(longest, streams[i].period_ns);
		after = streams[count - 1].id;
	}
	if (count < 0)
		errx(1, "cannot list the streams: %s", strerror(-count));
	return longest;
}

struct json_object *read_scheduler(const char *disk)
{
	struct json_object *files = json_object_new_object();
	char pattern[PATH_MAX], line[LINE_BYTES];
	glob_t found;

	snprintf(pattern, sizeof(pattern), SCHEDULER, disk, "*");
	if (glob(pattern, 0, NULL, &found))
		return files;
	for (size_t i = 0; i < found.gl_pathc; i++) {
		take_line(open_file(O_RDONLY, "%s", found.gl_pathv[i]), line);
		json_object_object_add(files, basename(found.gl_pathv[i]),
				       json_tokener_parse(line) ?: json_object_new_string(line));
	}
	globfree(&found);
	return files;
}
