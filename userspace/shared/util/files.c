// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <sys/stat.h>

#include "shared/util/files.h"

enum exit_status require_file_or_directory(const char *path)
{
	struct stat info;

	if (stat(path, &info))
		return fail_errno(errno, "%s", path);
	if (S_ISREG(info.st_mode) || S_ISDIR(info.st_mode))
		return EXIT_OK;
	return fail(EXIT_USAGE,
		    "%s is not a file or a directory; for a device, name where it is mounted",
		    path);
}

rlim_t raise_file_limit(void)
{
	struct rlimit files;

	if (getrlimit(RLIMIT_NOFILE, &files))
		return RLIM_INFINITY;
	files.rlim_cur = files.rlim_max;
	setrlimit(RLIMIT_NOFILE, &files);
	return files.rlim_max;
}
