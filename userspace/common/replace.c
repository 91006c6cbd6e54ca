// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/replace.h"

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

/* Closes @fd. */
static int write_draft(int fd, const char *text, enum durability durability)
{
	int ret = 0;

	if (fchmod(fd, 0644) || dprintf(fd, "%s", text) < 0 ||
	    (durability == DURABILITY_SYNCED && fsync(fd)))
		ret = -errno;
	return close(fd) && !ret ? -errno : ret;
}

static int replace(const char *path, const char *text, enum durability durability)
{
	char draft[PATH_MAX];
	int fd, ret;

	if (snprintf(draft, sizeof(draft), "%s.XXXXXX", path) >= PATH_MAX)
		return -ENAMETOOLONG;
	fd = mkostemp(draft, O_CLOEXEC);
	if (fd < 0)
		return -errno;

	ret = write_draft(fd, text, durability);
	if (!ret && rename(draft, path))
		ret = -errno;
	if (ret) {
		unlink(draft);
		return ret;
	}
	return durability == DURABILITY_SYNCED ? sync_parent(path) : 0;
}

int replace_file(const char *path, const char *text, enum durability durability)
{
	sigset_t all, before;
	int ret;

	/* A signal must not leave the draft behind. */
	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &before);
	ret = replace(path, text, durability);
	sigprocmask(SIG_SETMASK, &before, NULL);
	return ret;
}
