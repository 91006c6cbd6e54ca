/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_BLOCK_DISK_H
#define STEADY_BLOCK_DISK_H

#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/stat.h>
#include <sys/types.h>

#include "shared/util/report.h"

#define STEADY_SCHEDULER "steady"
#define STEADY_MODULE "steady-iosched"

#define DISK_NAME_SIZE 32
#define DISK_WORD_SIZE 32

/* A whole disk. */
struct disk {
	char name[DISK_NAME_SIZE];
	char node[sizeof("/dev/") + DISK_NAME_SIZE];
	dev_t number;
	uint64_t capacity;
	/* Differs for each disk or medium attached since boot. */
	uint64_t sequence;
};

/* stat() for a user's @path, which may be a name under /dev. */
enum exit_status disk_stat_operand(const char *path, struct stat *info);
/* The disk of a user's @path: a disk, a partition, or a name under /dev. */
enum exit_status disk_from_path(struct disk *disk, const char *path);
/* These return 0 or -errno, and say nothing. */
int disk_from_name(struct disk *disk, const char *name);
int disk_from_number(struct disk *disk, dev_t number);

/* Where the partition @number starts on its disk, in bytes; 0 for a whole disk. */
uint64_t disk_partition_offset(dev_t number);

/* Opens the disk's node for reading only. */
enum exit_status disk_open(const struct disk *disk, int flags, int *fd);

/* An attribute is a path below /sys/block/NAME. Failures are -errno. */
int disk_open_attribute(const struct disk *disk, const char *attribute, int flags);
bool disk_has(const struct disk *disk, const char *attribute);
/* Returns the length, without the final newline. */
ssize_t disk_read(const struct disk *disk, const char *attribute, char *value, size_t size);
int disk_read_number(const struct disk *disk, const char *attribute, int64_t *value);
/* These try for five seconds while the kernel is in the middle of another change. */
int disk_write(const struct disk *disk, const char *attribute, const char *value);
int disk_write_number(const struct disk *disk, const char *attribute, int64_t value);

/* Each reads the whole of @text as the kernel writes it: digits, or MAJOR:MINOR. */
bool disk_parse_count(const char *text, uint64_t *count);
bool disk_parse_number(const char *text, dev_t *number);

/* Fails with -ENOENT for a device that cannot have a scheduler. */
int disk_scheduler(const struct disk *disk, char scheduler[DISK_WORD_SIZE]);
bool disk_offers(const struct disk *disk, const char *scheduler);
bool disk_is_selected(const struct disk *disk);
bool disk_is_profiled(const struct disk *disk);

static inline bool disk_needs_curve(const struct disk *disk)
{
	return disk_is_selected(disk) && !disk_is_profiled(disk);
}

/* Whole block devices, each once, in the order of their names. It starts out zeroed. */
struct disk_set {
	struct disk *items;
	size_t count;
};

#define for_each_disk(each, set)                                                             \
	for (const struct disk *(each) = (set)->items; (each) < (set)->items + (set)->count; \
	     (each)++)

bool disk_set_has(const struct disk_set *set, const struct disk *disk);

/* Returns whether it is new. */
bool disk_set_add(struct disk_set *set, const struct disk *disk);

/* Adds each device of /sys/block that is wanted. Returns 0 or -errno. */
int disk_set_scan(struct disk_set *set, bool (*is_wanted)(const struct disk *disk));

/* The same, and reports a failure. */
enum exit_status disk_set_fill(struct disk_set *set, bool (*is_wanted)(const struct disk *disk));

void disk_set_free(struct disk_set *set);

enum obstacle_kind {
	OBSTACLE_NONE,
	/* Something could not be read. */
	OBSTACLE_ERROR,
	OBSTACLE_DENIED,
	/* It was read, and cannot carry streams. */
	OBSTACLE_FILE_SYSTEM,
	OBSTACLE_DEVICE,
	/* A disk under it has been removed. */
	OBSTACLE_GONE,
};

/* Why a path or a device cannot be followed to its disks, as a sentence for the user. */
struct obstacle {
	enum obstacle_kind kind;
	char text[PATH_MAX];
};

/* Both return false, so that a search can end with them. */
__attribute__((format(printf, 3, 4))) bool
obstacle_set(struct obstacle *obstacle, enum obstacle_kind kind, const char *format, ...);
/* Appends the text of @error, an errno of either sign. */
__attribute__((format(printf, 3, 4))) bool obstacle_set_errno(struct obstacle *obstacle, int error,
							      const char *format, ...);

enum exit_status obstacle_report(const struct obstacle *obstacle);

#endif
