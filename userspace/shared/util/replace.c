// SPDX-License-Identifier: GPL-2.0
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "shared/util/replace.h"

#define DRAFT_MARK ".draft-"
#define DRAFT_UNIQUE "XXXXXX"
/* Another writer may take a draft for abandoned in the moment before it is locked. */
#define TRIES 3

int sync_parent(const char *path)
{
	char copy[PATH_MAX];
	int fd, ret;

	snprintf(copy, sizeof(copy), "%s", path);
	fd = open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (fd < 0)
		return -errno;
	ret = fsync(fd) ? -errno : 0;
	close(fd);
	return ret;
}

int write_fully(int fd, const void *bytes, size_t size)
{
	for (const char *at = bytes; size;) {
		const ssize_t written = write(fd, at, size);

		if (written < 0 && errno == EINTR)
			continue;
		if (written < 0)
			return -errno;
		at += written;
		size -= written;
	}
	return 0;
}

static void remove_if_abandoned(int directory, const char *name)
{
	const int fd = openat(directory, name, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);

	if (fd < 0)
		return;
	if (!flock(fd, LOCK_EX | LOCK_NB))
		unlinkat(directory, name, 0);
	close(fd);
}

/* Those of writers that were killed. @draft is a path that ends in DRAFT_UNIQUE. */
static void remove_abandoned_drafts(const char *draft)
{
	const char *slash = strrchr(draft, '/'), *name = slash ? slash + 1 : draft;
	const size_t length = strlen(name);
	char copy[PATH_MAX];
	DIR *directory;

	snprintf(copy, sizeof(copy), "%s", draft);
	directory = opendir(dirname(copy));
	if (!directory)
		return;
	for (const struct dirent *entry; (entry = readdir(directory));)
		if (strlen(entry->d_name) == length &&
		    !strncmp(entry->d_name, name, length - strlen(DRAFT_UNIQUE)))
			remove_if_abandoned(dirfd(directory), entry->d_name);
	closedir(directory);
}

/* Some file systems tell of a failed write only at a close, so a copy of @fd is closed. */
static int write_draft(int fd, const void *bytes, size_t size, enum durability durability)
{
	flock(fd, LOCK_EX);
	if (fchmod(fd, 0644) || write_fully(fd, bytes, size) ||
	    (durability == DURABILITY_SYNCED && fsync(fd)) || close(dup(fd)))
		return -errno;
	return 0;
}

static int replace(const char *path, const void *bytes, size_t size, enum durability durability)
{
	char draft[PATH_MAX];
	int fd, ret;

	if (snprintf(draft, sizeof(draft), "%s" DRAFT_MARK DRAFT_UNIQUE, path) >= PATH_MAX)
		return -ENAMETOOLONG;
	remove_abandoned_drafts(draft);
	fd = mkostemp(draft, O_CLOEXEC);
	if (fd < 0)
		return -errno;

	ret = write_draft(fd, bytes, size, durability);
	if (!ret && rename(draft, path))
		ret = -errno;
	if (ret)
		unlink(draft);
	close(fd);
	return !ret && durability == DURABILITY_SYNCED ? sync_parent(path) : ret;
}

int replace_bytes(const char *path, const void *bytes, size_t size, enum durability durability)
{
	sigset_t all, before;
	int ret = -ENOENT;

	/* A signal must not leave the draft behind. */
	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &before);
	for (int i = 0; i < TRIES && ret == -ENOENT; i++)
		ret = replace(path, bytes, size, durability);
	sigprocmask(SIG_SETMASK, &before, NULL);
	return ret;
}

int replace_file(const char *path, const char *text, enum durability durability)
{
	return replace_bytes(path, text, strlen(text), durability);
}
