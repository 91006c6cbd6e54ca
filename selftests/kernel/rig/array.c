// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "array.h"
#include "calls.h"
#include "guest.h"

#define PART (3LL << 30)
#define PART_SECTORS (PART / 512)
#define GRAIN (64LL << 10)
#define CYCLE_MS 500

static const struct disk left = { .name = "hdl" }, right = { .name = "hdr" };

const struct disk joined_array = { "joined", "xfs", .members = { &left, &right } };
const struct disk striped_array = { "striped", "xfs", .members = { &left, &right } };
const struct disk mirrored_array = { "mirrored", "ext4", .members = { &left, &right } };
const struct disk encrypted_array = { "encrypted", "ext4", .members = { &left, &right } };

static int64_t offset_of(const struct disk *array)
{
	if (array == &joined_array)
		return 0;
	if (array == &striped_array)
		return PART;
	return array == &mirrored_array ? 2 * PART : 3 * PART;
}

static void map(const char *name, const char *table)
{
	shell("printf '%s\\n' | dmsetup create --noudevsync %s && "
	      "ln -s dm-$(dmsetup info -c --noheadings -o minor %s) /dev/%s",
	      table, name, name, name);
}

static void make_array(const struct disk *array)
{
	long long at = offset_of(array) / 512;

	shell("modprobe -a dm-mod dm-crypt crypto_null ecb raid1");
	if (array == &joined_array) {
		map(array->name, text("0 %lld linear /dev/hdl 0\\n%lld %lld linear /dev/hdr 0",
				      PART_SECTORS, PART_SECTORS, PART_SECTORS));
	} else if (array == &striped_array) {
		map(array->name, text("0 %lld striped 2 %lld /dev/hdl %lld /dev/hdr %lld",
				      2 * PART_SECTORS, GRAIN / 512, at, at));
	} else if (array == &encrypted_array) {
		map(array->name,
		    text("0 %lld crypt cipher_null-ecb - 0 /dev/hdl %lld 1 no_write_workqueue",
			 PART_SECTORS, at));
	} else {
		map("half0", text("0 %lld linear /dev/hdl %lld", PART_SECTORS, at));
		map("half1", text("0 %lld linear /dev/hdr %lld", PART_SECTORS, at));
		shell("mdadm -q --build /dev/md0 -l1 -n2 --assume-clean /dev/half0 /dev/half1 && "
		      "ln -s md0 /dev/%s",
		      array->name);
	}
	shell("mkvolume %s %s %s", array->file_system, disk_volume(array), disk_path(array, ""));
}

struct steady_load_stack array_stack(const struct disk *array, struct steady_span spans[3])
{
	for (int i = 0; i < 2; i++) {
		struct stat member;

		if (stat(disk_volume(array->members[i]), &member))
			err(1, "stat");
		spans[i] = (struct steady_span){
			.start = array == &joined_array ? i * PART : 0,
			.length = array == &striped_array ? 2 * PART : PART,
			.offset = offset_of(array),
			.part = PART,
			.major = major(member.st_rdev),
			.minor = minor(member.st_rdev),
		};
	}
	return (struct steady_load_stack){
		.fd = must_open(disk_volume(array), O_RDONLY),
		.flags = (array == &mirrored_array ? STEADY_STACK_RELAYED : 0) |
			 (array == &encrypted_array ? STEADY_STACK_VEILED : 0),
		.spans = (uintptr_t)spans,
		.count = array == &encrypted_array ? 1 : 2,
		.grain = array == &striped_array ? GRAIN : 0,
	};
}

int try_load_stack(struct steady_load_stack request)
{
	return try_ioctl(control(), STEADY_IOC_LOAD_STACK, &request);
}

void array_prepare(const struct disk *array)
{
	struct steady_span spans[3];
	int result;

	for (int i = 0; i < 2; i++) {
		disk_prepare(array->members[i]);
		set(array->members[i], "cycle_ms", CYCLE_MS);
	}
	if (!exists(disk_volume(array))) {
		drive_set(array, "timing", 0);
		make_array(array);
		drive_set(array, "timing", 1);
	}
	result = try_load_stack(array_stack(array, spans));
	if (result)
		errx(1, "cannot load the stack of %s: %s", array->name, strerror(-result));
}
