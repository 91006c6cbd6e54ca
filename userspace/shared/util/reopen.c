// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "shared/util/reopen.h"

struct file_link file_link(int fd)
{
	struct file_link link;

	snprintf(link.text, sizeof(link.text), "/proc/self/fd/%d", fd);
	return link;
}

int reopen_file(int fd)
{
	const int own = open(file_link(fd).text, O_RDONLY | O_CLOEXEC);

	return own < 0 ? -errno : own;
}

int link_file(int fd, int directory, const char *name)
{
	return linkat(AT_FDCWD, file_link(fd).text, directory, name, AT_SYMLINK_FOLLOW) ? -errno :
											  0;
}
