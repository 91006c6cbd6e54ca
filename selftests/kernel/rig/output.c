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
#include "output.h"

#define CHECK_BYTES (256 * KIB)

static struct stat status_of(const struct output *output)
{
	struct stat status;

	if (stat(output->path, &status))
		err(1, "%s", output->path);
	return status;
}

int64_t output_size(const struct output *output)
{
	return status_of(output).st_size;
}

struct output new_output(const struct disk *disk, int flags)
{
	static _Atomic int count;
	struct output output = { .path = disk_path(disk, text("take%d-%d", getpid(), count++)) };
	long generation = 0;

	output.file = must_open(output.path, flags | O_CREAT | O_EXCL);
	/* overlayfs does not pass it on. */
	if (ioctl(output.file, FS_IOC_GETVERSION, &generation) && errno != ENOTTY)
		err(1, "FS_IOC_GETVERSION");
	output.mark = (status_of(&output).st_ino ^ generation) << 32;
	return output;
}

bool output_begins_right(const struct output *output, int64_t bytes)
{
	int file = must_open(output->path, O_RDONLY | O_DIRECT);
	uint64_t *buffer = aligned_buffer(CHECK_BYTES);
	int64_t at;

	for (at = 0; at < bytes; at += CHECK_BYTES) {
		ssize_t length = MIN(bytes - at, CHECK_BYTES);
		uint64_t sum = XXH64(fill_pattern(output, buffer, at, length), length, 0);

		if (pread(file, buffer, CHECK_BYTES, at) < length ||
		    XXH64(buffer, length, 0) != sum)
			break;
	}
	if (at < bytes)
		fprintf(stderr, "# %s has %jd bytes of %jd, and is wrong after %jd\n", output->path,
			(intmax_t)output_size(output), (intmax_t)bytes, (intmax_t)at);
	free(buffer);
	close(file);
	return at >= bytes;
}

bool output_is_whole(const struct output *output, int64_t bytes)
{
	return output_begins_right(output, bytes) && output_size(output) == bytes;
}

static struct fiemap *map_of(const struct output *output)
{
	int file = must_open(output->path, O_RDONLY);
	struct fiemap *map = map_extents(file);

	close(file);
	return map;
}

int64_t allocated_bytes(const struct output *output)
{
	const struct fiemap *map = map_of(output);
	int64_t bytes = 0;

	for (uint32_t i = 0; i < map->fm_mapped_extents; i++)
		bytes += map->fm_extents[i].fe_length;
	return bytes;
}

int64_t spare_bytes(const struct output *output)
{
	return allocated_bytes(output) - roundup(output_size(output), PAGE);
}

int count_pieces(const struct output *output)
{
	const struct fiemap *map = map_of(output);
	uint64_t end = 0;
	int pieces = 0;

	for (uint32_t i = 0; i < map->fm_mapped_extents; i++) {
		pieces += map->fm_extents[i].fe_physical != end;
		end = map->fm_extents[i].fe_physical + map->fm_extents[i].fe_length;
	}
	return pieces;
}
