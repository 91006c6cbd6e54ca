// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <string.h>

#include "guest.h"
#include "volume.h"

#define QUICK_EXT4 "-F -b 4096 -i 262144 -E lazy_itable_init=1,lazy_journal_init=1"

void volume_prepare(const struct disk *disk, const char *features, const char *options)
{
	const bool xfs = !strcmp(disk->file_system, "xfs");
	const char *top = disk_path(disk, "");

	if (!exists(top)) {
		disk_prepare(&(struct disk){ .name = disk->name });
		drive_set(disk, "timing", 0);
		shell("mkfs.%s -q %s %s %s", disk->file_system, xfs ? "-f" : QUICK_EXT4, features,
		      disk_volume(disk));
		shell("mkdir -p %s && mount -t %s -o noatime,%s%s %s %s", top, disk->file_system,
		      xfs ? "" : "noinit_itable,no_prefetch_block_bitmaps,", options,
		      disk_volume(disk), top);
	}
	disk_prepare(disk);
}

int hoard(const struct disk *disk, int64_t most)
{
	int file = must_open(disk_path(disk, ""), O_WRONLY | O_TMPFILE);
	int64_t taken = 0;

	for (int64_t step = most; step >= 64 * PAGE; step /= 2)
		while (taken + step <= most && !fallocate(file, 0, taken, step))
			taken += step;
	return file;
}
