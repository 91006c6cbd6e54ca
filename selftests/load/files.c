// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "files.h"

int open_file(int flags, const char *format, ...)
{
	char path[PATH_MAX];
	va_list arguments;
	int fd;

	va_start(arguments, format);
	vsnprintf(path, sizeof(path), format, arguments);
	va_end(arguments);
	fd = open(path, flags, 0644);
	if (fd < 0)
		err(1, "%s", path);
	return fd;
}

int count_files(const char *prefix)
{
	char path[PATH_MAX];
	int count = -1;

	do
		snprintf(path, sizeof(path), "%s%d", prefix, ++count);
	while (access(path, F_OK) == 0);
	if (!count)
		err(1, "%s", path);
	return count;
}

const char *map_file(const char *path)
{
	int fd = open_file(O_RDONLY, "%s", path);
	const char *content = mmap(NULL, lseek(fd, 0, SEEK_END), PROT_READ, MAP_PRIVATE, fd, 0);

	if (content == MAP_FAILED)
		err(1, "%s", path);
	close(fd);
	return content;
}

void *map_memory(size_t bytes, int sharing)
{
	void *memory = mmap(NULL, bytes, PROT_READ | PROT_WRITE, sharing | MAP_ANONYMOUS, -1, 0);

	if (memory == MAP_FAILED)
		err(1, "mmap");
	return memory;
}
