// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <linux/fiemap.h>
#include <linux/fs.h>
#include <signal.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "shared/util/util.h"
#include "shared/profile/measure.h"

#define SCRATCH_BYTES (128 * MIB)
/* A file with more than these has no piece that is long enough. */
#define EXTENTS_MAX 256
/* Any other flag means that the data is not simply at that place. */
#define PLAIN_FLAGS (FIEMAP_EXTENT_LAST | FIEMAP_EXTENT_UNWRITTEN | FIEMAP_EXTENT_MERGED)

/* Judged by the directory, so that nothing is made on another disk. */
static enum exit_status check_place(const char *path, const struct disk *disk)
{
	char directory[PATH_MAX];
	struct stat status;
	struct disk found;

	snprintf(directory, sizeof(directory), "%s", path);
	if (stat(dirname(directory), &status))
		return fail_errno(errno, "cannot create %s", path);
	if (disk_from_number(&found, status.st_dev) || found.number != disk->number)
		return fail(
			EXIT_USAGE,
			"%s is not on %s; name a new file on that disk or one of its partitions",
			path, disk->name);
	return EXIT_OK;
}

static enum exit_status create(struct scratch *scratch)
{
	sigset_t all, before;
	int error;

	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &before);
	scratch->fd = open(scratch->path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
	error = scratch->fd < 0 || unlink(scratch->path) ? errno : 0;
	sigprocmask(SIG_SETMASK, &before, NULL);

	if (error == EEXIST)
		return fail(EXIT_USAGE, "%s exists, and is left alone; name a new file",
			    scratch->path);
	/* Not in open(), which makes the file even where it then refuses the flag. */
	if (error || fcntl(scratch->fd, F_SETFL, O_DIRECT))
		return fail_errno(error ? error : errno, "cannot create %s", scratch->path);
	return EXIT_OK;
}

static void find_longest_piece(struct scratch *scratch, const struct fiemap *map)
{
	struct fiemap_extent piece = { 0 };

	for (unsigned int i = 0; i < map->fm_mapped_extents; i++) {
		const struct fiemap_extent *extent = &map->fm_extents[i];

		if (extent->fe_flags & ~PLAIN_FLAGS)
			continue;
		if (extent->fe_logical == piece.fe_logical + piece.fe_length &&
		    extent->fe_physical == piece.fe_physical + piece.fe_length)
			piece.fe_length += extent->fe_length;
		else
			piece = *extent;

		if (piece.fe_length > scratch->bytes) {
			scratch->start = piece.fe_logical;
			scratch->disk_offset = piece.fe_physical;
			scratch->bytes = piece.fe_length;
		}
	}
}

static enum exit_status allocate(struct scratch *scratch, uint64_t bytes)
{
	union {
		struct fiemap map;
		char room[sizeof(struct fiemap) + EXTENTS_MAX * sizeof(struct fiemap_extent)];
	} request = { .map = { .fm_length = bytes, .fm_extent_count = EXTENTS_MAX } };
	struct stat status;

	if (fallocate(scratch->fd, 0, 0, (off_t)bytes) || fsync(scratch->fd))
		return fail_errno(errno, "cannot allocate %d MiB for %s", (int)(bytes / MIB),
				  scratch->path);
	if (ioctl(scratch->fd, FS_IOC_FIEMAP, &request) || fstat(scratch->fd, &status))
		return fail_errno(errno, "cannot find where %s lies", scratch->path);

	find_longest_piece(scratch, &request.map);
	scratch->disk_offset += disk_partition_offset(status.st_dev);
	if (scratch->bytes < bytes / 2)
		return fail(
			EXIT_FAILED,
			"%s got no %d MiB in one piece; free some space, or try another directory",
			scratch->path, (int)(bytes / 2 / MIB));
	return EXIT_OK;
}

enum exit_status scratch_open(struct scratch *scratch, const char *path, const struct disk *disk)
{
	enum exit_status status = check_place(path, disk);

	*scratch = (struct scratch){ .path = path, .fd = -1 };
	if (!status)
		status = create(scratch);
	if (!status)
		status = allocate(scratch, MIN(SCRATCH_BYTES, roundup(disk->capacity / 8, MIB)));
	if (status)
		scratch_close(scratch);
	return status;
}

void scratch_close(struct scratch *scratch)
{
	if (scratch->fd >= 0)
		close(scratch->fd);
	scratch->fd = -1;
}
