// SPDX-License-Identifier: LGPL-2.1-or-later
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "lib/media/sidecar.h"

/* A cached index is named after the inode, so that it follows a rename. */
static bool name_in(char *path, int fd, const char *directory, const char *below)
{
	struct statvfs volume;
	struct stat status;

	return directory && *directory && !fstat(fd, &status) && !fstatvfs(fd, &volume) &&
	       snprintf(path, PATH_MAX, "%s%s/%lx-%" PRIx64 INDEX_SUFFIX, directory, below,
			volume.f_fsid, status.st_ino) < PATH_MAX;
}

bool steady_sidecar_path(const struct index_home *home, enum sidecar_place place,
			 char path[PATH_MAX])
{
	if (place == SIDECAR_BESIDE)
		return snprintf(path, PATH_MAX, "%s" INDEX_SUFFIX, home->path) < PATH_MAX;
	if (place == SIDECAR_CACHE && home->cache)
		return name_in(path, home->fd, home->cache, "");
	if (place == SIDECAR_SYSTEM || !geteuid())
		return name_in(path, home->fd, INDEX_SYSTEM_CACHE, "");
	return name_in(path, home->fd, secure_getenv("XDG_CACHE_HOME"), "/steady/index") ||
	       name_in(path, home->fd, secure_getenv("HOME"), "/.cache/steady/index");
}

int steady_sidecar_open(const struct index_home *home, enum sidecar_place place)
{
	char path[PATH_MAX];
	struct stat status;
	int fd;

	if (!steady_sidecar_path(home, place, path))
		return -ENOENT;
	/* Merely to open a device can set it going. */
	if (lstat(path, &status))
		return -errno;
	if (!S_ISREG(status.st_mode))
		return -ENOENT;

	fd = open(path, O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY);
	return fd < 0 ? -errno : fd;
}
