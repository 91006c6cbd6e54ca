// SPDX-License-Identifier: GPL-2.0
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <steady.h>
#include <unistd.h>

#include "src/steadyctl/dry_run.h"

/* Takes what open() has just returned. */
static int ask(int fd, uint32_t flags, struct steady_verdict *verdict)
{
	struct steady_reserve request = { .fd = fd, .flags = flags, .rate = 1 };
	int ret;

	if (fd < 0)
		return -errno;
	ret = steady_query(&request, sizeof(request));
	close(fd);
	*verdict = request.verdict;
	return verdict->refusal ? 0 : ret;
}

static int open_new(const char *directory)
{
	return open(directory, O_TMPFILE | O_EXCL | O_RDWR | O_CLOEXEC, 0600);
}

static int open_any(const char *path)
{
	DIR *directory = opendir(path);
	const struct dirent *entry;
	int fd = -1;

	while (directory && fd < 0 && (entry = readdir(directory)))
		if (entry->d_type == DT_REG)
			fd = openat(dirfd(directory), entry->d_name,
				    O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
	if (directory)
		closedir(directory);
	errno = ENOENT;
	return fd;
}

/* An empty file stands for all, since it may grow onto any of the disks. */
int dry_run_read(const char *path, struct steady_verdict *verdict)
{
	int fd = open_new(path);

	if (fd >= 0)
		return ask(fd, STEADY_RESERVE_READ, verdict);
	return ask(errno == ENOTDIR ? open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC) :
				      open_any(path),
		   0, verdict);
}

int dry_run_record(const char *path, struct steady_verdict *verdict)
{
	int fd = open_new(path);
	char copy[PATH_MAX];

	if (fd < 0 && errno == ENOTDIR) {
		snprintf(copy, sizeof(copy), "%s", path);
		fd = open_new(dirname(copy));
	}
	return ask(fd, 0, verdict);
}
