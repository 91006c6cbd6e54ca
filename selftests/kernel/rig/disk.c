// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <linux/fs.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <steady.h>

#include "curve.h"
#include "disk.h"
#include "guest.h"

/* The drive's seeks and zones scale with its size, and a small one is formatted sooner. */
#define CAPACITY (16LL << 30)
#define SECTOR 512
/* As mkvolume mounts it: with no IO of its own accord. */
#define QUIET_EXT4 "noinit_itable,no_prefetch_block_bitmaps"

const struct disk xfs_disk = { .name = "hda", .file_system = "xfs" };
const struct disk ext4_disk = { .name = "hdb", .file_system = "ext4" };
const struct disk partitioned_disk = { .name = "hdc", .file_system = "ext4", .partitioned = true };
const struct disk uncached_xfs_disk = { "hdd", "xfs", .writes_through = true };
const struct disk uncached_ext4_disk = { "hde", "ext4", .writes_through = true };
const struct disk slow_disk = { .name = "hdf", .file_system = "xfs", .slow = true };
const struct disk large_disk = { .name = "hdg", .file_system = "xfs", .large = true };

static long long capacity_of(const struct disk *disk)
{
	return disk->large ? 16 * CAPACITY : CAPACITY;
}

static const struct drive *drive_of(const struct disk *disk)
{
	return disk->slow ? &old_drive : &usual_drive;
}

const char *disk_volume(const struct disk *disk)
{
	return text("/dev/%s%s", disk->name, disk->partitioned ? "1" : "");
}

const char *disk_spare_volume(const struct disk *disk)
{
	return text("/dev/%s2", disk->name);
}

const char *disk_path(const struct disk *disk, const char *name)
{
	return text("/mnt/%s/%s", disk->name, name);
}

const char *queue_path(const struct disk *disk, const char *name)
{
	return text("/sys/block/%s/queue/%s", disk->name, name);
}

const char *iosched_path(const struct disk *disk, const char *name)
{
	return text("%s/%s", queue_path(disk, "iosched"), name);
}

const char *get_text(const struct disk *disk, const char *name)
{
	return read_text(iosched_path(disk, name));
}

int64_t get(const struct disk *disk, const char *name)
{
	return read_number(iosched_path(disk, name));
}

int try_set_text(const struct disk *disk, const char *name, const char *value)
{
	return try_write_text(iosched_path(disk, name), value);
}

int try_set(const struct disk *disk, const char *name, int64_t value)
{
	return try_set_text(disk, name, text("%" PRId64 "\n", value));
}

void set(const struct disk *disk, const char *name, int64_t value)
{
	write_text(iosched_path(disk, name), text("%" PRId64, value));
}

static const char *drive_path(const struct disk *disk, const char *name)
{
	return text("/sys/kernel/config/emudisk/%s/%s", disk->name, name);
}

int64_t drive_get(const struct disk *disk, const char *name)
{
	return read_number(drive_path(disk->members[0] ?: disk, name));
}

void drive_set(const struct disk *disk, const char *name, int64_t value)
{
	write_text(drive_path(disk->members[0] ?: disk, name), text("%" PRId64, value));
	if (disk->members[1])
		write_text(drive_path(disk->members[1], name), text("%" PRId64, value));
}

static int64_t place_of(int file, int64_t position)
{
	int block = position / PAGE;

	if (ioctl(file, FIBMAP, &block))
		err(1, "FIBMAP");
	return block * PAGE;
}

void drive_watch(const struct disk *disk, int file, int64_t bytes)
{
	write_text(drive_path(disk, "watch"),
		   text("%" PRId64 "+%" PRId64, place_of(file, 0), bytes));
}

void drive_spoil_range(const struct disk *disk, int file, int64_t position, int64_t bytes)
{
	write_text(drive_path(disk, "bad"),
		   text("%" PRId64 "+%" PRId64, place_of(file, position), bytes));
}

void drive_spoil(const struct disk *disk, int file, int64_t position)
{
	drive_spoil_range(disk, file, position, SECTOR);
}

void drive_mend(const struct disk *disk)
{
	write_text(drive_path(disk, "bad"), "0+0");
	drive_set(disk, "speed_percent", 100);
	drive_set(disk, "requeue_one_in", 0);
	drive_set(disk, "lose_one_in", 0);
	drive_set(disk, "standby_ms", 0);
}

void disk_select(const struct disk *disk, const char *scheduler)
{
	write_text(queue_path(disk, "scheduler"), scheduler);
}

bool disk_uses_steady(const struct disk *disk)
{
	const char *path = queue_path(disk, "scheduler");

	return exists(path) && strstr(read_text(path), "[steady]");
}

/* The queue is prepared much as steadyctl does it. */
void disk_reselect(const struct disk *disk)
{
	disk_select(disk, "none");
	disk_select(disk, "steady");
	write_text(queue_path(disk, "nr_requests"), "256");
	write_text(queue_path(disk, "max_sectors_kb"), "1280");
	if (read_number(queue_path(disk, "read_ahead_kb")) == 8192)
		write_text(queue_path(disk, "read_ahead_kb"), "2560");
}

struct steady_load_curve disk_curve(const struct disk *disk)
{
	return (struct steady_load_curve){
		.fd = must_open(text("/dev/%s", disk->name), O_RDONLY),
		.curve = synthetic_curve(drive_of(disk), capacity_of(disk)),
	};
}

void disk_load_curve(const struct disk *disk)
{
	struct steady_load_curve request = disk_curve(disk);
	int result = steady_set_curve(&request, sizeof(request));

	if (result)
		errx(1, "cannot load the curve of %s: %s", disk->name, strerror(-result));
	close(request.fd);
}

static void make_disk(const struct disk *disk)
{
	shell("emudisk add %s %s capacity=%lld write_cache=%d timing=0", disk->name,
	      drive_of(disk)->preset, capacity_of(disk), !disk->writes_through);
	if (disk->partitioned)
		shell("printf '%lld,\\n2048,1G\\n' | sfdisk -q /dev/%s", CAPACITY / 2 / SECTOR,
		      disk->name);
	if (disk->file_system)
		shell("mkvolume %s %s %s", disk->file_system, disk_volume(disk),
		      disk_path(disk, ""));
}

void disk_prepare(const struct disk *disk)
{
	if (!exists(drive_path(disk, "")))
		make_disk(disk);
	drive_mend(disk);
	drive_set(disk, "timing", 0);
	sync();
	drop_caches();
	drive_set(disk, "timing", 1);
	disk_reselect(disk);
	disk_load_curve(disk);
}

void disk_prepare_fixed(const struct disk *disk)
{
	disk_prepare(disk);
	set(disk, "cycle_ms", 1000);
}

void disk_rest_at(const struct disk *disk, int ms)
{
	set(disk, "cycle_ms", ms);
	set(disk, "adaptive", 1);
}

void disk_checkpoint(const struct disk *disk)
{
	int top = must_open(disk_path(disk, ""), O_RDONLY);

	if (ioctl(top, FIFREEZE, 0) || ioctl(top, FITHAW, 0))
		err(1, "cannot freeze and thaw %s", disk->name);
	close(top);
}

void disk_power_down(const struct disk *disk, bool surprise)
{
	write_text(drive_path(disk, "power"), surprise ? "cut" : "off");
}

void disk_mount(const struct disk *disk)
{
	const char *options = strcmp(disk->file_system, "ext4") ? "" : QUIET_EXT4;

	if (mount(disk_volume(disk), disk_path(disk, ""), disk->file_system, MS_NOATIME, options))
		err(1, "cannot mount %s", disk->name);
}

static void unmount_volume(const struct disk *disk)
{
	if (umount(disk_path(disk, "")))
		err(1, "cannot unmount %s", disk->name);
}

void disk_unmount_lazily(const struct disk *disk)
{
	if (umount2(disk_path(disk, ""), MNT_DETACH))
		err(1, "cannot unmount %s", disk->name);
}

void disk_await_unused(const struct disk *disk)
{
	int volume;

	while ((volume = open(disk_volume(disk), O_RDONLY | O_EXCL)) < 0 && errno == EBUSY)
		sleep_ms(10);
	close(volume);
}

void disk_revive(const struct disk *disk)
{
	unmount_volume(disk);
	drive_set(disk, "timing", 0);
	write_text(drive_path(disk, "power"), "on");
	disk_mount(disk);
}

bool disk_checks_clean(const struct disk *disk)
{
	const char *checker = strcmp(disk->file_system, "ext4") ? "xfs_repair -n -P" : "e2fsck -fn";
	int status;

	unmount_volume(disk);
	status = system(text("%s %s >/tmp/check 2>&1", checker, disk_volume(disk)));
	if (status)
		shell("sed 's/^/# /' /tmp/check");
	disk_mount(disk);
	return !status;
}

const char *disk_state(const struct disk *disk)
{
	static const char *const names[] = {
		"adaptive",
		"cycle_ms",
		"cycle_min_ms",
		"cycle_max_ms",
		"loss_ms",
		"admission",
		"best_effort_percent",
		"policy",
		"memory_limit_bytes",
		"user_time_percent",
		"user_memory_percent",
		"user_streams",
		"profiled",
		"streams",
		"combined_streams",
		"read_ahead_ms",
		"reserved_us",
		"buffer_reserved_bytes",
		"memory_reserved_bytes",
		"state",
		NULL,
	};
	const char *state = text("descriptors=%d", count_entries("/proc/self/fd"));

	for (const char *const *name = names; *name; name++)
		state = text("%s %s=%s", state, *name, get_text(disk, *name));
	return state;
}

int try_unload(void)
{
	return syscall(SYS_delete_module, "steady_iosched", O_NONBLOCK) ? -errno : 0;
}

void deselect_everywhere(void)
{
	shell("for queue in /sys/block/hd*/queue; do echo none >$queue/scheduler; done");
}
