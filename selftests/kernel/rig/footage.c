// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/fs.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

#include "../../lib/extents.h"
#include "footage.h"

#define CHECK_BYTES (256 * KIB)

static struct stat status_of(const struct footage *footage)
{
	struct stat status;

	if (stat(footage->path, &status))
		err(1, "%s", footage->path);
	return status;
}

int64_t footage_size(const struct footage *footage)
{
	return status_of(footage).st_size;
}

struct footage new_footage(const struct disk *disk, int flags)
{
	static _Atomic int count;
	struct footage footage = { .path = disk_path(disk, text("take%d-%d", getpid(), count++)) };
	long generation = 0;

	footage.file = must_open(footage.path, flags | O_CREAT | O_EXCL);
	/* overlayfs does not pass it on. */
	if (ioctl(footage.file, FS_IOC_GETVERSION, &generation) && errno != ENOTTY)
		err(1, "FS_IOC_GETVERSION");
	footage.mark = (status_of(&footage).st_ino ^ generation) << 32;
	return footage;
}

bool footage_begins_right(const struct footage *footage, int64_t bytes)
{
	int file = must_open(footage->path, O_RDONLY | O_DIRECT);
	uint64_t *buffer = footage_buffer(CHECK_BYTES);
	int64_t at;

	for (at = 0; at < bytes; at += CHECK_BYTES) {
		ssize_t length = MIN(bytes - at, CHECK_BYTES);
		uint64_t sum = XXH64(footage_fill(footage, buffer, at, length), length, 0);

		if (pread(file, buffer, CHECK_BYTES, at) < length ||
		    XXH64(buffer, length, 0) != sum)
			break;
	}
	if (at < bytes)
		fprintf(stderr, "# %s has %jd bytes of %jd, and is wrong after %jd\n",
			footage->path, (intmax_t)footage_size(footage), (intmax_t)bytes,
			(intmax_t)at);
	free(buffer);
	close(file);
	return at >= bytes;
}

bool footage_is_whole(const struct footage *footage, int64_t bytes)
{
	return footage_begins_right(footage, bytes) && footage_size(footage) == bytes;
}

static struct fiemap *map_of(const struct footage *footage)
{
	int file = must_open(footage->path, O_RDONLY);
	struct fiemap *map = map_extents(file);

	close(file);
	return map;
}

int64_t allocated_bytes(const struct footage *footage)
{
	const struct fiemap *map = map_of(footage);
	int64_t bytes = 0;

	for (uint32_t i = 0; i < map->fm_mapped_extents; i++)
		bytes += map->fm_extents[i].fe_length;
	return bytes;
}

int64_t spare_bytes(const struct footage *footage)
{
	return allocated_bytes(footage) - roundup(footage_size(footage), PAGE);
}

int count_pieces(const struct footage *footage)
{
	const struct fiemap *map = map_of(footage);
	uint64_t end = 0;
	int pieces = 0;

	for (uint32_t i = 0; i < map->fm_mapped_extents; i++) {
		pieces += map->fm_extents[i].fe_physical != end;
		end = map->fm_extents[i].fe_physical + map->fm_extents[i].fe_length;
	}
	return pieces;
}
