// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "shared/block/disk.h"
#include "shared/util/alloc.h"
#include "shared/util/text.h"
#include "shared/util/util.h"

#define SCHEDULERS_SIZE 256
#define WRITE_TRIES 250
#define WRITE_PAUSE_US 20000

int disk_open_attribute(const struct disk *disk, const char *attribute, int flags)
{
	char path[PATH_MAX];
	int fd;

	snprintf(path, sizeof(path), "/sys/block/%s/%s", disk->name, attribute);
	fd = open(path, flags | O_CLOEXEC);
	return fd < 0 ? -errno : fd;
}

bool disk_has(const struct disk *disk, const char *attribute)
{
	int fd = disk_open_attribute(disk, attribute, O_PATH);

	if (fd >= 0)
		close(fd);
	return fd >= 0;
}

ssize_t disk_read(const struct disk *disk, const char *attribute, char *value, size_t size)
{
	char path[PATH_MAX];
	ssize_t length;

	snprintf(path, sizeof(path), "/sys/block/%s/%s", disk->name, attribute);
	length = text_read(path, value, size);
	if (length > 0 && value[length - 1] == '\n')
		value[--length] = '\0';
	return length;
}

int disk_read_number(const struct disk *disk, const char *attribute, int64_t *value)
{
	char text[DISK_WORD_SIZE], *end;
	ssize_t length = disk_read(disk, attribute, text, sizeof(text));

	*value = strtoll(text, &end, 10);
	if (length < 0)
		return (int)length;
	return end == text || *end ? -EINVAL : 0;
}

static int write_once(const struct disk *disk, const char *attribute, const char *value)
{
	int fd = disk_open_attribute(disk, attribute, O_WRONLY);
	int ret;

	if (fd < 0)
		return fd;
	ret = write(fd, value, strlen(value)) < 0 ? -errno : 0;
	close(fd);
	return ret;
}

/*
 * Newer kernels refuse to change a queue while any disk of its adapter is being changed, added or
 * removed. They also make a scheduler's files only after it is seen to be selected. EBUSY from
 * one of steady's own files is an answer, and means that the streams do not allow the value.
 */
static bool will_pass(const struct disk *disk, const char *attribute, int error)
{
	if (!strncmp(attribute, "queue/iosched/", strlen("queue/iosched/")))
		return error == -ENOENT && disk_is_selected(disk);
	return error == -EBUSY;
}

int disk_write(const struct disk *disk, const char *attribute, const char *value)
{
	int ret = write_once(disk, attribute, value);

	for (int tries = 1; tries < WRITE_TRIES && will_pass(disk, attribute, ret); tries++) {
		usleep(WRITE_PAUSE_US);
		ret = write_once(disk, attribute, value);
	}
	return ret;
}

int disk_write_number(const struct disk *disk, const char *attribute, int64_t value)
{
	char text[DISK_WORD_SIZE];

	snprintf(text, sizeof(text), "%" PRId64, value);
	return disk_write(disk, attribute, text);
}

bool disk_parse_count(const char *text, uint64_t *count)
{
	char *end;

	*count = strtoull(text, &end, 10);
	return isdigit((unsigned char)*text) && !*end;
}

bool disk_parse_number(const char *text, dev_t *number)
{
	char *colon;
	const unsigned long major_number = strtoul(text, &colon, 10);
	uint64_t minor_number;

	if (colon == text || *colon != ':' || !disk_parse_count(colon + 1, &minor_number))
		return false;
	*number = makedev(major_number, minor_number);
	return true;
}

int disk_from_name(struct disk *disk, const char *name)
{
	char number[DISK_WORD_SIZE];
	int64_t sectors, sequence;

	memset(disk, 0, sizeof(*disk));
	if (snprintf(disk->name, sizeof(disk->name), "%s", name) >= DISK_NAME_SIZE)
		return -ENAMETOOLONG;
	if (disk_read(disk, "dev", number, sizeof(number)) < 0 ||
	    !disk_parse_number(number, &disk->number) || disk_read_number(disk, "size", &sectors) ||
	    disk_read_number(disk, "diskseq", &sequence))
		return -ENODEV;

	disk->capacity = (uint64_t)sectors * SECTOR_BYTES;
	disk->sequence = (uint64_t)sequence;

	/* sysfs spells the slash of a name such as cciss/c0d0 as '!'. */
	snprintf(disk->node, sizeof(disk->node), "/dev/%s", disk->name);
	for (char *mark = disk->node; (mark = strchr(mark, '!'));)
		*mark = '/';
	return 0;
}

int disk_from_number(struct disk *disk, dev_t number)
{
	char path[PATH_MAX], directory[PATH_MAX];
	bool is_partition;

	snprintf(path, sizeof(path), "/sys/dev/block/%u:%u/partition", major(number),
		 minor(number));
	is_partition = !access(path, F_OK);
	snprintf(path, sizeof(path), "/sys/dev/block/%u:%u/%s", major(number), minor(number),
		 is_partition ? ".." : ".");
	if (!realpath(path, directory))
		return -ENODEV;
	return disk_from_name(disk, basename(directory));
}

uint64_t disk_partition_offset(dev_t number)
{
	char path[PATH_MAX], text[DISK_WORD_SIZE];

	snprintf(path, sizeof(path), "/sys/dev/block/%u:%u/start", major(number), minor(number));
	text_read(path, text, sizeof(text));
	return strtoull(text, NULL, 10) * SECTOR_BYTES;
}

enum exit_status disk_stat_operand(const char *path, struct stat *info)
{
	char node[PATH_MAX];

	snprintf(node, sizeof(node), "/dev/%s", path);
	if (!strchr(path, '/') && !stat(node, info) && S_ISBLK(info->st_mode))
		return EXIT_OK;
	return stat(path, info) ? fail_errno(errno, "%s", path) : EXIT_OK;
}

enum exit_status disk_from_path(struct disk *disk, const char *path)
{
	struct stat info;
	enum exit_status status = disk_stat_operand(path, &info);

	if (status)
		return status;
	if (!S_ISBLK(info.st_mode))
		return fail(
			EXIT_USAGE,
			"%s is not a block device; name a disk or a partition, as lsblk lists them",
			path);
	if (disk_from_number(disk, info.st_rdev))
		return fail(EXIT_FAILED, "%s: there is no such disk in /sys/block", path);
	return EXIT_OK;
}

enum exit_status disk_open(const struct disk *disk, int flags, int *fd)
{
	struct stat info;

	*fd = open(disk->node, O_RDONLY | O_CLOEXEC | flags);
	if (*fd < 0)
		return fail_errno(errno, "cannot open %s", disk->node);
	if (!fstat(*fd, &info) && S_ISBLK(info.st_mode) && info.st_rdev == disk->number)
		return EXIT_OK;

	close(*fd);
	*fd = -1;
	return fail(EXIT_FAILED, "%s is not the device node of %s", disk->node, disk->name);
}

int disk_scheduler(const struct disk *disk, char scheduler[DISK_WORD_SIZE])
{
	char list[SCHEDULERS_SIZE];
	const char *start;

	/* Stacked devices have no such file, or one that says a bare "none". */
	disk_read(disk, "queue/scheduler", list, sizeof(list));
	start = strchr(list, '[');
	if (!start)
		return -ENOENT;
	start++;
	snprintf(scheduler, DISK_WORD_SIZE, "%.*s", (int)strcspn(start, "]"), start);
	return 0;
}

bool disk_offers(const struct disk *disk, const char *scheduler)
{
	char list[SCHEDULERS_SIZE], *rest = list;

	disk_read(disk, "queue/scheduler", list, sizeof(list));
	while (rest)
		if (!strcmp(strsep(&rest, " []"), scheduler))
			return true;
	return false;
}

bool disk_is_selected(const struct disk *disk)
{
	char scheduler[DISK_WORD_SIZE];

	return !disk_scheduler(disk, scheduler) && !strcmp(scheduler, STEADY_SCHEDULER);
}

bool disk_is_profiled(const struct disk *disk)
{
	int64_t profiled;

	return !disk_read_number(disk, "queue/iosched/profiled", &profiled) && profiled;
}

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
