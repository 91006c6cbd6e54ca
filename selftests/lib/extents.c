// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <linux/fs.h>
#include <stdlib.h>
#include <sys/ioctl.h>

#include "extents.h"

struct fiemap *map_extents(int fd)
{
	struct fiemap count = { .fm_length = FIEMAP_MAX_OFFSET };
	struct fiemap *map;

	if (ioctl(fd, FS_IOC_FIEMAP, &count))
		err(1, "cannot count a file's extents");
	map = calloc(1, sizeof(*map) + count.fm_mapped_extents * sizeof(map->fm_extents[0]));
	if (!map)
		err(1, "calloc");
	map->fm_length = FIEMAP_MAX_OFFSET;
	map->fm_extent_count = count.fm_mapped_extents;
	if (ioctl(fd, FS_IOC_FIEMAP, map))
		err(1, "cannot map a file's extents");
	return map;
}
