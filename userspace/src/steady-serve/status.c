// SPDX-License-Identifier: GPL-2.0
#include <dirent.h>

#include "shared/block/disk.h"
#include "shared/util/alloc.h"
#include "shared/util/util.h"
#include "src/steady-serve/extension.h"
#include "src/steady-serve/recording.h"
#include "src/steady-serve/register.h"
#include "src/steady-serve/status.h"

static int64_t setting(const struct disk *disk, const char *name)
{
	char *attribute = alloc_printf("queue/iosched/%s", name);
	int64_t value = 0;

	disk_read_number(disk, attribute, &value);
	free(attribute);
	return value;
}

static void describe_disk(struct json_object *row, const struct disk *disk)
{
	const int64_t offered_us =
		setting(disk, "cycle_ms") * 10 * (100 - setting(disk, "best_effort_percent"));
	const int64_t left_us = MAX(offered_us - setting(disk, "reserved_us"), 0);
	const bool is_profiled = disk_is_profiled(disk);

	object_put_text(row, "name", disk->name);
	object_put_flag(row, "profiled", is_profiled);
	object_put_number(row, "streams", setting(disk, "streams"));
	object_put_number(row, "room_percent",
			  is_profiled ? left_us * 100 / MAX(offered_us, 1) : 0);
	object_put_number(
		row, "room_memory_bytes",
		MAX(setting(disk, "memory_limit_bytes") - setting(disk, "memory_reserved_bytes"),
		    0));
	object_put_number(row, "misses", setting(disk, "misses"));
}

static void describe_disks(struct json_object *array)
{
	struct dirent **entries;
	const int count = scandir("/sys/block", &entries, NULL, versionsort);

	for (int i = 0; i < count; i++) {
		struct disk disk;

		if (*entries[i]->d_name != '.' && !disk_from_name(&disk, entries[i]->d_name) &&
		    disk_is_selected(&disk))
			describe_disk(array_append_object(array), &disk);
		free(entries[i]);
	}
	if (count >= 0)
		free(entries);
}

struct json_object *status_take(bool names_clients)
{
	struct json_object *status = json_object_new_object();

	register_describe(object_put_array(status, "playbacks"), names_clients);
	recording_describe(object_put_array(status, "recordings"), names_clients);
	describe_disks(object_put_array(status, "disks"));
	if (extension)
		extension->describe(status);
	return status;
}
