// SPDX-License-Identifier: GPL-2.0
#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "src/steadyctl/whereabouts.h"

#define PROC_PATH_SIZE 80

static bool read_link(int directory, const char *link, char path[PATH_MAX])
{
	const ssize_t length = readlinkat(directory, link, path, PATH_MAX - 1);

	if (length > 0)
		path[length] = '\0';
	return length > 0;
}

/* Asks no server: the owner's other files may be on one that does not answer. */
static bool follow(int directory, const char *link, const struct steady_stream_info *info,
		   char path[PATH_MAX])
{
	struct statx status;

	return !statx(directory, link, AT_STATX_DONT_SYNC, STATX_INO, &status) &&
	       status.stx_ino == info->inode && status.stx_dev_major == info->fs_major &&
	       status.stx_dev_minor == info->fs_minor && read_link(directory, link, path);
}

/* The process may have closed the descriptor since, and opened something else under it. */
static bool find_as_reserved(const struct steady_stream_info *info, char path[PATH_MAX])
{
	char link[PROC_PATH_SIZE];

	snprintf(link, sizeof(link), "/proc/%d/fd/%d", info->pid, info->fd);
	return follow(AT_FDCWD, link, info, path);
}

static bool find_open(const struct steady_stream_info *info, char path[PATH_MAX])
{
	char name[PROC_PATH_SIZE];
	const struct dirent *entry;
	bool is_found = false;
	DIR *descriptors;

	snprintf(name, sizeof(name), "/proc/%d/fd", info->pid);
	descriptors = opendir(name);
	if (!descriptors)
		return false;
	while (!is_found && (entry = readdir(descriptors)))
		is_found = follow(dirfd(descriptors), entry->d_name, info, path);
	closedir(descriptors);
	return is_found;
}

/* A line of maps cannot tell a newline in a name from \012, so the name is taken from a link. */
static bool follow_mapping(const char *line, const struct steady_stream_info *info,
			   char path[PATH_MAX])
{
	unsigned long long start, end, inode;
	unsigned int fs_major, fs_minor;
	char link[PROC_PATH_SIZE];

	if (sscanf(line, "%llx-%llx %*s %*s %x:%x %llu", &start, &end, &fs_major, &fs_minor,
		   &inode) != 5 ||
	    inode != info->inode || fs_major != info->fs_major || fs_minor != info->fs_minor)
		return false;
	snprintf(link, sizeof(link), "/proc/%d/map_files/%llx-%llx", info->pid, start, end);
	return read_link(AT_FDCWD, link, path);
}

static bool find_mapped(const struct steady_stream_info *info, char path[PATH_MAX])
{
	char name[PROC_PATH_SIZE], *line = NULL;
	bool is_found = false;
	size_t size = 0;
	FILE *maps;

	snprintf(name, sizeof(name), "/proc/%d/maps", info->pid);
	maps = fopen(name, "re");
	if (!maps)
		return false;
	while (!is_found && getline(&line, &size, maps) > 0)
		is_found = follow_mapping(line, info, path);
	free(line);
	fclose(maps);
	return is_found;
}

bool whereabouts_find(const struct steady_stream_info *info, char path[PATH_MAX])
{
	return find_as_reserved(info, path) || find_mapped(info, path) || find_open(info, path);
}
