// SPDX-License-Identifier: GPL-2.0
/* The shape of an md array, from sysfs: Documentation/admin-guide/md.rst in the kernel. */
#include <glob.h>
#include <stdio.h>
#include <string.h>

#include "shared/util/util.h"
#include "shared/block/topology.h"

#define LAYOUT_NEAR(layout) ((layout)&0xff)
#define LAYOUT_FAR(layout) ((layout) >> 8 & 0xff)
#define LAYOUT_OFFSET (1 << 16)

bool md_owns(const struct disk *device)
{
	return disk_has(device, "md");
}

/* Empty if it cannot be read. */
static void read_text(const struct disk *device, const char *member, const char *file, char *text,
		      size_t size)
{
	char attribute[PATH_MAX];

	snprintf(attribute, sizeof(attribute), "md/%s/%s", member, file);
	disk_read(device, attribute, text, size);
}

static bool read_count(const struct disk *device, const char *member, const char *file,
		       uint64_t *count)
{
	char text[DISK_WORD_SIZE];

	read_text(device, member, file, text, sizeof(text));
	return disk_parse_count(text, count);
}

static void take_member(const struct disk *device, const char *name, struct raid *raid)
{
	struct raid_member *member = &raid->members[raid->count];
	char state[128], number[DISK_WORD_SIZE];
	uint64_t slot, sectors, kib;

	read_text(device, name, "state", state, sizeof(state));
	read_text(device, name, "block/dev", number, sizeof(number));
	if (strstr(state, "faulty") || !disk_parse_number(number, &member->device) ||
	    !read_count(device, name, "slot", &slot) ||
	    !read_count(device, name, "offset", &sectors) ||
	    !read_count(device, name, "size", &kib))
		return;

	/* Mirrors use only so much of each member. */
	if (raid->level == RAID_1 || raid->level == RAID_10)
		read_count(device, ".", "component_size", &kib);
	member->slot = slot;
	member->offset = sectors * SECTOR_BYTES;
	member->size = kib * KIB;
	raid->count++;
}

static bool take_members(const struct disk *device, struct raid *raid)
{
	char pattern[PATH_MAX];
	glob_t found;
	bool fits;

	snprintf(pattern, sizeof(pattern), "/sys/block/%s/md/dev-*", device->name);
	if (glob(pattern, 0, NULL, &found))
		return false;
	fits = found.gl_pathc <= RAID_MEMBERS_MAX;
	for (size_t i = 0; fits && i < found.gl_pathc; i++)
		take_member(device, basename(found.gl_pathv[i]), raid);
	globfree(&found);
	return fits;
}

static bool take_level(const struct disk *device, struct raid *raid, struct obstacle *obstacle)
{
	static const char *const names[] = {
		[RAID_LINEAR] = "linear",
		[RAID_0] = "raid0",
		[RAID_1] = "raid1",
		[RAID_10] = "raid10",
	};
	char level[DISK_WORD_SIZE];

	disk_read(device, "md/level", level, sizeof(level));
	if (!*level || !device->capacity)
		return obstacle_set(obstacle, OBSTACLE_DEVICE, "%s is an array that is not running",
				    device->name);
	for (raid->level = 0; raid->level < ARRAY_SIZE(names); raid->level++)
		if (!strcmp(level, names[raid->level]))
			return true;
	return obstacle_set(obstacle, OBSTACLE_DEVICE, "%s is %s (%s), which cannot carry streams",
			    device->name,
			    strncmp(level, "raid", strlen("raid")) ? "an md array" : "parity RAID",
			    level);
}

bool md_read(const struct disk *device, struct layer *layer, struct obstacle *obstacle)
{
	struct raid raid = { 0 };
	uint64_t slots, position;
	int64_t layout;

	if (!take_level(device, &raid, obstacle))
		return false;
	if (read_count(device, ".", "reshape_position", &position))
		return obstacle_set(
			obstacle, OBSTACLE_DEVICE,
			"%s is being reshaped, and cannot carry streams until that ends",
			device->name);

	disk_read_number(device, "md/layout", &layout);
	raid.near_copies = LAYOUT_NEAR(layout);
	raid.far_copies = LAYOUT_FAR(layout);
	raid.is_offset = layout & LAYOUT_OFFSET;
	read_count(device, ".", "chunk_size", &raid.chunk);
	read_count(device, ".", "raid_disks", &slots);
	raid.slots = slots;
	return (take_members(device, &raid) && raid_lay_out(&raid, 0, device->capacity, layer)) ||
	       obstacle_set(obstacle, OBSTACLE_DEVICE,
			    "%s lacks members, or has too many; see /proc/mdstat", device->name);
}
