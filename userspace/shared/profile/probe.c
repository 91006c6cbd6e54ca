// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/random.h>
#include <unistd.h>

#include "shared/util/clock.h"
#include "shared/profile/probe.h"

#define HUGE_PAGE_BYTES (2 * MIB)
#define SETTLE_TRIES 3
#define SETTLE_NS (50 * NSEC_PER_USEC)

/* Columns of Documentation/block/stat.rst. */
enum {
	STAT_READ_SECTORS = 2,
	STAT_WRITES = 4,
	STAT_WRITE_SECTORS = 6,
	STAT_IN_FLIGHT = 8,
	STAT_DISCARDS = 11,
	STAT_FLUSHES = 15,
	STAT_COLUMNS,
};

static int read_activity(struct probe *probe)
{
	char line[512], *next = line;
	uint64_t columns[STAT_COLUMNS];
	ssize_t length = pread(probe->stat_fd, line, sizeof(line) - 1, 0);

	if (length < 0)
		return -errno;
	line[length] = '\0';
	for (size_t i = 0; i < ARRAY_SIZE(columns); i++)
		columns[i] = strtoull(next, &next, 10);

	probe->activity = (struct disk_activity){
		.sectors_read = columns[STAT_READ_SECTORS],
		.sectors_written = columns[STAT_WRITE_SECTORS],
		.writes = columns[STAT_WRITES] + columns[STAT_FLUSHES],
		.discards = columns[STAT_DISCARDS],
		.in_flight = columns[STAT_IN_FLIGHT],
	};
	return 0;
}

/* The kernel wakes a reader before it stops counting the request as in flight. */
static enum exit_status settle(struct probe *probe)
{
	int ret = read_activity(probe);

	for (int i = 0; i < SETTLE_TRIES && !ret && probe->activity.in_flight; i++) {
		clock_sleep_ns(SETTLE_NS);
		ret = read_activity(probe);
	}
	if (ret)
		return fail_errno(ret, "cannot read the IO counters of %s", probe->disk->name);
	return EXIT_OK;
}

/* Faults every page in now, and asks for huge ones, which are quicker to pin. */
static enum exit_status allocate_buffer(struct probe *probe, size_t bytes)
{
	probe->buffer_bytes = roundup(bytes, HUGE_PAGE_BYTES);
	probe->buffer = aligned_alloc(HUGE_PAGE_BYTES, probe->buffer_bytes);
	if (!probe->buffer)
		return fail_errno(errno, "cannot allocate a buffer");
	madvise(probe->buffer, probe->buffer_bytes, MADV_HUGEPAGE);
	explicit_bzero(probe->buffer, probe->buffer_bytes);
	return EXIT_OK;
}

static enum exit_status open_counters(struct probe *probe)
{
	const struct disk *disk = probe->disk;
	int64_t counting;

	if (!disk_read_number(disk, "queue/iostats", &counting) && !counting)
		return fail(
			EXIT_NOT_READY,
			"%s does not count its IO, so other IO would go unnoticed; write 1 to /sys/block/%s/queue/iostats",
			disk->name, disk->name);
	probe->stat_fd = disk_open_attribute(disk, "stat", O_RDONLY);
	if (probe->stat_fd < 0)
		return fail_errno(probe->stat_fd, "cannot open the IO counters of %s", disk->name);
	return settle(probe);
}

enum exit_status probe_open(struct probe *probe, const struct disk *disk, size_t largest_read)
{
	char cache[DISK_WORD_SIZE];
	enum exit_status status;

	*probe = (struct probe){ .disk = disk, .fd = -1, .stat_fd = -1 };
	disk_read(disk, "queue/write_cache", cache, sizeof(cache));
	probe->has_cache = !strcmp(cache, "write back");
	status = disk_open(disk, O_DIRECT, &probe->fd);
	if (!status)
		status = allocate_buffer(probe, largest_read);
	if (!status)
		status = open_counters(probe);
	if (status)
		probe_close(probe);
	return status;
}

void probe_close(struct probe *probe)
{
	free(probe->buffer);
	if (probe->stat_fd >= 0)
		close(probe->stat_fd);
	if (probe->fd >= 0)
		close(probe->fd);
}

/* Whether the disk did anything but read @read and write @written bytes since @before. */
static bool is_spoiled(const struct probe *probe, const struct disk_activity *before, uint64_t read,
		       uint64_t written)
{
	const struct disk_activity *after = &probe->activity;

	return before->in_flight || after->in_flight || after->discards != before->discards ||
	       (read && after->writes != before->writes) ||
	       after->sectors_read - before->sectors_read != read / SECTOR_BYTES ||
	       after->sectors_written - before->sectors_written != written / SECTOR_BYTES;
}

enum exit_status probe_read(struct probe *probe, uint64_t offset, uint64_t size,
			    struct reading *reading)
{
	const struct disk_activity before = probe->activity;
	int64_t start = clock_now_ns();
	ssize_t length = pread(probe->fd, probe->buffer, size, (off_t)offset);
	enum exit_status status;

	reading->ns = clock_now_ns() - start;
	/* ENODATA is a medium error, which its text would not tell. */
	if (length != (ssize_t)size)
		return fail_errno(length < 0 && errno != ENODATA ? errno : EIO,
				  "cannot read %s at byte %" PRIu64, probe->disk->node, offset);

	status = settle(probe);
	reading->spoiled = is_spoiled(probe, &before, size, 0);
	return status;
}

enum exit_status probe_scramble(struct probe *probe)
{
	for (size_t done = 0; done < probe->buffer_bytes;) {
		ssize_t length = getrandom(probe->buffer + done, probe->buffer_bytes - done, 0);

		if (length < 0)
			return fail_errno(errno, "cannot get random data");
		done += length;
	}
	return EXIT_OK;
}

/* On blocks that were written before, fdatasync() has no metadata to commit, and only flushes. */
enum exit_status probe_write(struct probe *probe, const struct scratch *scratch, uint64_t offset,
			     uint64_t size, struct reading *reading)
{
	const struct disk_activity before = probe->activity;
	int64_t start = clock_now_ns();
	ssize_t length = pwrite(scratch->fd, probe->buffer, size, (off_t)(scratch->start + offset));
	enum exit_status status;

	if (length == (ssize_t)size && fdatasync(scratch->fd))
		length = -1;
	reading->ns = clock_now_ns() - start;
	if (length != (ssize_t)size)
		return fail_errno(length < 0 && errno != ENODATA ? errno : EIO, "cannot write %s",
				  scratch->path);

	status = settle(probe);
	reading->spoiled = is_spoiled(probe, &before, 0, size);
	return status;
}
