// SPDX-License-Identifier: GPL-2.0
#include <dirent.h>
#include <errno.h>
#include <string.h>

#include "shared/block/disk_set.h"
#include "shared/util/alloc.h"

bool disk_set_has(const struct disk_set *set, const struct disk *disk)
{
	for_each_disk(member, set)
		if (member->number == disk->number)
			return true;
	return false;
}

bool disk_set_add(struct disk_set *set, const struct disk *disk)
{
	size_t place = set->count;

	if (disk_set_has(set, disk))
		return false;
	*ARRAY_APPEND(set->items, set->count) = *disk;
	for (; place && strverscmp(set->items[place - 1].name, disk->name) > 0; place--)
		set->items[place] = set->items[place - 1];
	set->items[place] = *disk;
	return true;
}

int disk_set_scan(struct disk_set *set, bool (*is_wanted)(const struct disk *disk))
{
	DIR *directory = opendir("/sys/block");
	const struct dirent *entry;
	struct disk disk;

	if (!directory)
		return -errno;
	while ((entry = readdir(directory)))
		if (!disk_from_name(&disk, entry->d_name) && is_wanted(&disk))
			disk_set_add(set, &disk);
	closedir(directory);
	return 0;
}

enum exit_status disk_set_fill(struct disk_set *set, bool (*is_wanted)(const struct disk *disk))
{
	const int ret = disk_set_scan(set, is_wanted);

	return ret ? fail_errno(ret, "cannot list /sys/block") : EXIT_OK;
}

void disk_set_free(struct disk_set *set)
{
	free(set->items);
	*set = (struct disk_set){ 0 };
}
