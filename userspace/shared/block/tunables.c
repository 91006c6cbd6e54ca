// SPDX-License-Identifier: GPL-2.0
#include <dirent.h>
#include <string.h>

#include "shared/block/tunables.h"
#include "shared/util/alloc.h"
#include "shared/util/scoped.h"
#include "shared/util/util.h"

#define OWN_DIRECTORY "queue/iosched"
/* One value may reset another, as bfq's do, or make room for it. */
#define PASSES 3

static void add(struct tunables *tunables, const struct disk *disk, const char *attribute)
{
	struct tunable tunable;

	if (disk_read(disk, attribute, tunable.value, sizeof(tunable.value)) <= 0)
		return;
	tunable.attribute = alloc_printf("%s", attribute);
	*ARRAY_APPEND(tunables->items, tunables->count) = tunable;
}

static bool is_writable(DIR *directory, const char *name)
{
	struct stat info;

	return !fstatat(dirfd(directory), name, &info, 0) && S_ISREG(info.st_mode) &&
	       info.st_mode & S_IWUSR;
}

static void add_own(struct tunables *tunables, const struct disk *disk)
{
	auto_free char *path = alloc_printf("/sys/block/%s/" OWN_DIRECTORY, disk->name);
	const bool is_steady = disk_is_selected(disk);
	DIR *directory = opendir(path);
	const struct dirent *entry;

	if (!directory)
		return;
	while ((entry = readdir(directory))) {
		auto_free char *attribute = alloc_printf(OWN_DIRECTORY "/%s", entry->d_name);

		/* The cycle moves by itself, and a write would fix it. */
		if (is_writable(directory, entry->d_name) &&
		    !(is_steady && !strcmp(entry->d_name, "cycle_ms")))
			add(tunables, disk, attribute);
	}
	closedir(directory);
}

struct tunables tunables_read(const struct disk *disk)
{
	/* Each comes after those that change it. Only newer kernels have async_depth here. */
	static const char *const common[] = { "queue/nr_requests", "queue/async_depth",
					      "queue/max_sectors_kb", "queue/read_ahead_kb",
					      "queue/wbt_lat_usec" };
	struct tunables tunables = { 0 };

	for (size_t i = 0; i < ARRAY_SIZE(common); i++)
		add(&tunables, disk, common[i]);
	add_own(&tunables, disk);
	return tunables;
}

static bool has_changed(const struct disk *disk, const struct tunable *tunable)
{
	char value[DISK_WORD_SIZE];

	disk_read(disk, tunable->attribute, value, sizeof(value));
	return strcmp(value, tunable->value) != 0;
}

enum exit_status tunables_restore(const struct disk *disk, const struct tunables *tunables)
{
	const struct tunable *end = tunables->items + tunables->count;
	enum exit_status status = EXIT_OK;

	for (int pass = 0; pass < PASSES; pass++)
		for (const struct tunable *each = tunables->items; each < end; each++)
			if (has_changed(disk, each))
				disk_write(disk, each->attribute, each->value);

	for (const struct tunable *each = tunables->items; each < end; each++)
		if (has_changed(disk, each))
			status = fail(EXIT_FAILED, "cannot set /sys/block/%s/%s back to %s",
				      disk->name, each->attribute, each->value);
	return status;
}

void tunables_free(struct tunables *tunables)
{
	for (size_t i = 0; i < tunables->count; i++)
		free(tunables->items[i].attribute);
	free(tunables->items);
	*tunables = (struct tunables){ 0 };
}
