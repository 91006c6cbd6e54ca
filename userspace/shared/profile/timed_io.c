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
#include "shared/profile/measure.h"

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

static int read_activity(struct timed_io *io)
{
	char line[512], *next = line;
	uint64_t columns[STAT_COLUMNS];
	ssize_t length = pread(io->stat_fd, line, sizeof(line) - 1, 0);

	if (length < 0)
		return -errno;
	line[length] = '\0';
	for (size_t i = 0; i < ARRAY_SIZE(columns); i++)
		columns[i] = strtoull(next, &next, 10);

	io->activity = (struct disk_activity){
		.sectors_read = columns[STAT_READ_SECTORS],
		.sectors_written = columns[STAT_WRITE_SECTORS],
		.writes = columns[STAT_WRITES] + columns[STAT_FLUSHES],
		.discards = columns[STAT_DISCARDS],
		.in_flight = columns[STAT_IN_FLIGHT],
	};
	return 0;
}

/* The kernel wakes a reader before it stops counting the request as in flight. */
static enum exit_status settle(struct timed_io *io)
{
	int ret = read_activity(io);

	for (int i = 0; i < SETTLE_TRIES && !ret && io->activity.in_flight; i++) {
		clock_sleep_ns(SETTLE_NS);
		ret = read_activity(io);
	}
	if (ret)
		return fail_errno(ret, "cannot read the IO counters of %s", io->disk->name);
	return EXIT_OK;
}

/* Faults every page in now, and asks for huge ones, which are quicker to pin. */
static enum exit_status allocate_buffer(struct timed_io *io, size_t bytes)
{
	io->buffer_bytes = roundup(bytes, HUGE_PAGE_BYTES);
	io->buffer = aligned_alloc(HUGE_PAGE_BYTES, io->buffer_bytes);
	if (!io->buffer)
		return fail_errno(errno, "cannot allocate a buffer");
	madvise(io->buffer, io->buffer_bytes, MADV_HUGEPAGE);
	explicit_bzero(io->buffer, io->buffer_bytes);
	return EXIT_OK;
}

static enum exit_status open_counters(struct timed_io *io)
{
	const struct disk *disk = io->disk;
	int64_t counting;

	if (!disk_read_number(disk, "queue/iostats", &counting) && !counting)
		return fail(
			EXIT_NOT_READY,
			"%s does not count its IO, so other IO would go unnoticed; write 1 to /sys/block/%s/queue/iostats",
			disk->name, disk->name);
	io->stat_fd = disk_open_attribute(disk, "stat", O_RDONLY);
	if (io->stat_fd < 0)
		return fail_errno(io->stat_fd, "cannot open the IO counters of %s", disk->name);
	return settle(io);
}

enum exit_status timed_io_open(struct timed_io *io, const struct disk *disk, size_t largest_read)
{
	char cache[DISK_WORD_SIZE];
	enum exit_status status;

	*io = (struct timed_io){ .disk = disk, .fd = -1, .stat_fd = -1 };
	disk_read(disk, "queue/write_cache", cache, sizeof(cache));
	io->has_cache = !strcmp(cache, "write back");
	status = disk_open(disk, O_DIRECT, &io->fd);
	if (!status)
		status = allocate_buffer(io, largest_read);
	if (!status)
		status = open_counters(io);
	if (status)
		timed_io_close(io);
	return status;
}

void timed_io_close(struct timed_io *io)
{
	free(io->buffer);
	if (io->stat_fd >= 0)
		close(io->stat_fd);
	if (io->fd >= 0)
		close(io->fd);
}

/* Whether the disk did anything but read @read and write @written bytes since @before. */
static bool is_spoiled(const struct timed_io *io, const struct disk_activity *before, uint64_t read,
		       uint64_t written)
{
	const struct disk_activity *after = &io->activity;

	return before->in_flight || after->in_flight || after->discards != before->discards ||
	       (read && after->writes != before->writes) ||
	       after->sectors_read - before->sectors_read != read / SECTOR_BYTES ||
	       after->sectors_written - before->sectors_written != written / SECTOR_BYTES;
}

enum exit_status timed_io_read(struct timed_io *io, uint64_t offset, uint64_t size,
			       struct reading *reading)
{
	const struct disk_activity before = io->activity;
	int64_t start = clock_now_ns();
	ssize_t length = pread(io->fd, io->buffer, size, (off_t)offset);
	enum exit_status status;

	reading->ns = clock_now_ns() - start;
	/* ENODATA is a medium error, which its text would not tell. */
	if (length != (ssize_t)size)
		return fail_errno(length < 0 && errno != ENODATA ? errno : EIO,
				  "cannot read %s at byte %" PRIu64, io->disk->node, offset);

	status = settle(io);
	reading->spoiled = is_spoiled(io, &before, size, 0);
	return status;
}

enum exit_status timed_io_scramble(struct timed_io *io)
{
	for (size_t done = 0; done < io->buffer_bytes;) {
		ssize_t length = getrandom(io->buffer + done, io->buffer_bytes - done, 0);

		if (length < 0)
			return fail_errno(errno, "cannot get random data");
		done += length;
	}
	return EXIT_OK;
}

/* On blocks that were written before, fdatasync() has no metadata to commit, and only flushes. */
enum exit_status timed_io_write(struct timed_io *io, const struct scratch *scratch, uint64_t offset,
				uint64_t size, struct reading *reading)
{
	const struct disk_activity before = io->activity;
	int64_t start = clock_now_ns();
	ssize_t length = pwrite(scratch->fd, io->buffer, size, (off_t)(scratch->start + offset));
	enum exit_status status;

	if (length == (ssize_t)size && fdatasync(scratch->fd))
		length = -1;
	reading->ns = clock_now_ns() - start;
	if (length != (ssize_t)size)
		return fail_errno(length < 0 && errno != ENODATA ? errno : EIO, "cannot write %s",
				  scratch->path);

	status = settle(io);
	reading->spoiled = is_spoiled(io, &before, 0, size);
	return status;
}
