// SPDX-License-Identifier: GPL-2.0
#include <linux/fiemap.h>
#include <linux/fs.h>
#include <sys/ioctl.h>
#include <sys/param.h>

#include "shared/block/extents.h"
#include "shared/util/alloc.h"

#define EXTENTS_AT_ONCE 64

/* ext4 reports a piece as one extent for each 128 MiB. */
struct extents extents_of(int fd)
{
	struct fiemap *map =
		alloc_zeroed(sizeof(*map) + EXTENTS_AT_ONCE * sizeof(*map->fm_extents));
	uint64_t next = 0, end = UINT64_MAX;
	struct extents all = { 0 };

	do {
		*map = (struct fiemap){ next, FIEMAP_MAX_OFFSET,
					.fm_extent_count = EXTENTS_AT_ONCE };
		if (ioctl(fd, FS_IOC_FIEMAP, map))
			break;
		for (uint32_t i = 0; i < map->fm_mapped_extents; i++) {
			const struct fiemap_extent *extent = &map->fm_extents[i];

			all.first = all.pieces ? MIN(all.first, extent->fe_physical) :
						 extent->fe_physical;
			all.pieces += extent->fe_physical != end;
			end = extent->fe_physical + extent->fe_length;
			all.last = MAX(all.last, end - 1);
			next = extent->fe_logical + extent->fe_length;
		}
	} while (map->fm_mapped_extents == EXTENTS_AT_ONCE);
	free(map);
	return all;
}
