// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <string.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "shared/block/stack.h"
#include "shared/util/clock.h"
#include "shared/follow/disk_alias.h"
#include "shared/follow/lookup.h"

/* Many streams may end at once, and each has a line. */
#define FRESH_NS (3 * NSEC_PER_SEC)
#define MOUNTS_NAMED 3

struct known_disk {
	char name[DISK_NAME_SIZE];
	struct disk_alias alias;
};

static bool lies_on(const struct mount *mount, const struct disk *disk)
{
	struct disk_set below = { 0 };
	struct disk device;
	bool is_found;

	if (!major(mount->device) || disk_from_number(&device, mount->device))
		return false;
	stack_guess_disks(&device, &below);
	is_found = device.number == disk->number || disk_set_has(&below, disk);
	disk_set_free(&below);
	return is_found;
}

/* A file system goes by its first mount, unless that shows only a part and a later one all. */
static bool names_file_system(const struct mounts *mounts, const struct mount *mount)
{
	for (size_t i = 0; i < mounts->count; i++) {
		const struct mount *other = &mounts->items[i];

		if (other->device == mount->device &&
		    (!*other->root == !*mount->root ? other < mount : !*other->root))
			return false;
	}
	return true;
}

static void add_name(struct disk_alias *alias, const char *name)
{
	const size_t used = strlen(alias->full);

	if (!used)
		snprintf(alias->brief, sizeof(alias->brief), "%s", name);
	snprintf(alias->full + used, sizeof(alias->full) - used, "%s%s", used ? ", " : "", name);
}

static void add_model(struct disk_alias *alias, const struct disk *disk)
{
	char model[DISK_ALIAS_SIZE / 2];
	ssize_t length = disk_read(disk, "device/model", model, sizeof(model));

	while (length > 0 && model[length - 1] == ' ')
		model[--length] = '\0';
	if (length > 0)
		add_name(alias, model);
}

static struct disk_alias look_up(const char *name)
{
	struct disk_alias alias = { 0 };
	struct mounts mounts = { 0 };
	unsigned int named = 0;
	struct disk disk;

	if (disk_from_name(&disk, name))
		return alias;
	mounts_read(&mounts, getpid());
	for (size_t i = 0; i < mounts.count && named < MOUNTS_NAMED; i++) {
		const struct mount *mount = &mounts.items[i];

		if (!names_file_system(&mounts, mount) || !lies_on(mount, &disk))
			continue;
		add_name(&alias, *mount->target ? mount->target : "/");
		named++;
	}
	mounts_free(&mounts);
	add_model(&alias, &disk);
	return alias;
}

struct disk_alias disk_alias_of(const char *name)
{
	static struct known_disk *known;
	static size_t count;
	static int64_t stale_ns;
	struct known_disk *disk;

	if (clock_now_ns() >= stale_ns) {
		count = 0;
		stale_ns = clock_now_ns() + FRESH_NS;
	}
	for (size_t i = 0; i < count; i++)
		if (!strcmp(known[i].name, name))
			return known[i].alias;
	disk = ARRAY_APPEND(known, count);
	snprintf(disk->name, sizeof(disk->name), "%s", name);
	disk->alias = look_up(name);
	return disk->alias;
}
