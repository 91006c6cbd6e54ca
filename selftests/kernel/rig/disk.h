/* SPDX-License-Identifier: GPL-2.0 */
#ifndef RIG_DISK_H
#define RIG_DISK_H

#include <stdbool.h>
#include <stdint.h>

#include <linux/steady.h>

/* An emulated disk with one file system, which is mounted on /mnt/NAME. */
struct disk {
	const char *name;
	const char *file_system;
	/* The file system is on a partition in the inner, slower half of the disk. */
	bool partitioned;
	/* The drive has no write cache. */
	bool writes_through;
	/* It moves 31 MB/s at best, so that few bytes overload it. */
	bool slow;
	/* It has 256 GiB, and not 16. */
	bool large;
	/* If set, this is a stacked device on these two, which have no file system; see array.h. */
	const struct disk *members[2];
};

extern const struct disk xfs_disk, ext4_disk, partitioned_disk, slow_disk, large_disk;
extern const struct disk uncached_xfs_disk, uncached_ext4_disk;

/*
 * Makes the disk, unless an earlier case has. Then it uses steady with the
 * default settings, has the synthetic curve and has counted nothing.
 */
void disk_prepare(const struct disk *disk);
/* The same, with the cycle fixed at 1 s. */
void disk_prepare_fixed(const struct disk *disk);
/* Leaves the cycle free to follow the load, from @ms at rest. */
void disk_rest_at(const struct disk *disk, int ms);
/* Has the file system write now what it would otherwise write of its own accord, later. */
void disk_checkpoint(const struct disk *disk);

/* Cuts the power, or turns it off in good order. */
void disk_power_down(const struct disk *disk, bool surprise);
/* Turns the power on and mounts the file system anew, with timing off. No file may be open. */
void disk_revive(const struct disk *disk);
void disk_mount(const struct disk *disk);
/* The file system goes once its last file is closed. The second waits for that. */
void disk_unmount_lazily(const struct disk *disk);
void disk_await_unused(const struct disk *disk);
/* Whether the file system's own checker finds no fault. No file may be open. */
bool disk_checks_clean(const struct disk *disk);

/* Selects steady afresh, so that the disk has no curve. */
void disk_reselect(const struct disk *disk);
void disk_select(const struct disk *disk, const char *scheduler);
bool disk_uses_steady(const struct disk *disk);

void deselect_everywhere(void);
int try_unload(void);

/* The device with the file system, and a file in that. */
const char *disk_volume(const struct disk *disk);
const char *disk_path(const struct disk *disk, const char *name);
/* The unused partition of a partitioned disk. */
const char *disk_spare_volume(const struct disk *disk);

/* What disk_prepare() loads. */
struct steady_load_curve disk_curve(const struct disk *disk);
void disk_load_curve(const struct disk *disk);

/* The files in the disk's queue/, and in its queue/iosched/. */
const char *queue_path(const struct disk *disk, const char *name);
const char *iosched_path(const struct disk *disk, const char *name);
const char *get_text(const struct disk *disk, const char *name);
int64_t get(const struct disk *disk, const char *name);
int try_set_text(const struct disk *disk, const char *name, const char *value);
int try_set(const struct disk *disk, const char *name, int64_t value);
void set(const struct disk *disk, const char *name, int64_t value);

/* Everything that a failed call must leave as it was, in a form to compare and to print. */
const char *disk_state(const struct disk *disk);

/* The emulated drive's own files, which owe nothing to steady's accounts. */
int64_t drive_get(const struct disk *disk, const char *name);
void drive_set(const struct disk *disk, const char *name, int64_t value);
/* Has watched_ns count the first @bytes of a contiguous @file, on a disk without partitions. */
void drive_watch(const struct disk *disk, int file, int64_t bytes);
/* Makes the sector at @position of @file fail, on a disk without partitions. */
void drive_spoil(const struct disk *disk, int file, int64_t position);
void drive_spoil_range(const struct disk *disk, int file, int64_t position, int64_t bytes);
/* Ends that, and every other fault. */
void drive_mend(const struct disk *disk);

#endif
