// SPDX-License-Identifier: GPL-2.0
/* The directory that is served. Paths count from it, and have no leading slash. */
#include <errno.h>
#include <fcntl.h>
#include <linux/openat2.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "lib/media/sidecar.h"
#include "shared/title/files.h"
#include "shared/util/scoped.h"
#include "shared/util/reopen.h"
#include "shared/util/text.h"

/* The kernel gives up on a path with .. in a link if anything is renamed meanwhile. */
#define TRIES 8

/* The directory that had the name at the start. */
static int first_root = -1;
static char name[PATH_MAX];

/*
 * The root is looked up anew each time, since a file system may have been mounted on it. Its
 * name had no links at the start, and one that is put there later is not followed.
 */
static int open_root(void)
{
	const struct open_how how = {
		.flags = O_PATH | O_DIRECTORY | O_CLOEXEC,
		.resolve = RESOLVE_NO_SYMLINKS,
	};
	int fd;

	if (first_root < 0)
		return -ENOENT;
	fd = syscall(SYS_openat2, AT_FDCWD, name, &how, sizeof(how));
	if (fd < 0)
		fd = fcntl(first_root, F_DUPFD_CLOEXEC, 0);
	return fd < 0 ? -errno : fd;
}

/* The kernel checks each step, so a link that is changed meanwhile cannot lead out either. */
static int open_beneath(int root, const char *path, uint64_t flags, uint64_t resolve)
{
	const struct open_how how = {
		.flags = flags | O_CLOEXEC,
		.resolve = resolve | RESOLVE_BENEATH | RESOLVE_NO_MAGICLINKS,
	};

	if (root < 0)
		return root;
	for (int i = 0; i < TRIES; i++) {
		const int fd = syscall(SYS_openat2, root, *path ? path : ".", &how, sizeof(how));

		if (fd >= 0 || errno != EAGAIN)
			return fd < 0 ? -errno : fd;
	}
	return -EAGAIN;
}

enum exit_status root_init(const char *path)
{
	auto_close int fd = -1;

	first_root = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (first_root < 0 || !realpath(path, name))
		return fail_errno(errno, "the user %u cannot open the directory %s", geteuid(),
				  path);
	fd = root_open_directory("");
	return fd < 0 ? fail_errno(fd, "cannot keep requests within %s", path) : EXIT_OK;
}

const char *root_path(void)
{
	return name;
}

static bool has_dot_name(const char *path)
{
	return *path == '.' || strstr(path, "/.");
}

bool root_may_serve(const char *path)
{
	return *path && *path != '/' && !has_dot_name(path) && !strstr(path, "//") &&
	       !text_ends_with(path, "/") && !strstr(path, INDEX_SUFFIX) &&
	       !strstr(path, STRIPE_SUFFIX);
}

static bool read_name(int fd, char path[PATH_MAX])
{
	const ssize_t length = readlink(file_link(fd).text, path, PATH_MAX);

	if (length < 0 || length == PATH_MAX)
		return false;
	path[length] = '\0';
	return true;
}

/* The path of an open file from the root. The root may have been renamed since the start. */
static bool find_in_root(int root, int fd, char path[PATH_MAX])
{
	char top[PATH_MAX], whole[PATH_MAX];
	size_t length;

	if (!read_name(root, top) || !read_name(fd, whole))
		return false;
	length = strcmp(top, "/") != 0 ? strlen(top) : 0;
	if (strncmp(whole, top, length) != 0 || (whole[length] && whole[length] != '/'))
		return false;
	snprintf(path, PATH_MAX, "%s", whole + length + !!whole[length]);
	return true;
}

/* Sets @real to the path with its links resolved, which is what counts. */
static int open_visible(const char *path, uint64_t flags, char real[PATH_MAX])
{
	auto_close const int root = open_root();
	int fd = open_beneath(root, path, flags, RESOLVE_NO_SYMLINKS);
	const bool has_link = fd == -ELOOP;

	snprintf(real, PATH_MAX, "%s", path);
	if (has_link)
		fd = open_beneath(root, path, flags, 0);
	if (fd < 0 || ((!has_link || find_in_root(root, fd, real)) && !has_dot_name(real)))
		return fd;
	close(fd);
	return -ENOENT;
}

int root_open_parent(const char *path, int flags)
{
	char *parent = alloc_printf("%.*s", (int)(basename(path) - path), path), real[PATH_MAX];
	const int fd = open_visible(parent, flags | O_DIRECTORY, real);
	struct stat status;

	free(parent);
	if (fd < 0 || (!fstat(fd, &status) && !secrets_have_name(&status, basename(path))))
		return fd;
	close(fd);
	return -ENOENT;
}

/* Returns 0, or -errno for a secret's name or if that cannot be told. */
static int check_name(const char *real)
{
	const int parent = root_open_parent(real, O_PATH);

	return parent < 0 ? parent : close(parent);
}

/* It is looked at first, since merely to open a device or a pipe has effects. */
int root_open(const char *path, struct stat *status)
{
	char real[PATH_MAX];
	auto_close const int found = open_visible(path, O_PATH, real);
	int ret;

	if (found < 0)
		return found;
	if (fstat(found, status) || !S_ISREG(status->st_mode))
		ret = -ENOENT;
	else
		ret = status->st_size > SECRETS_BYTES_MAX ? 0 : check_name(real);
	if (!ret) {
		ret = open(file_link(found).text, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
		ret = ret < 0 ? -errno : ret;
	}
	if (ret < 0 || !secrets_have_file(ret, status))
		return ret;
	close(ret);
	return -ENOENT;
}

int root_open_directory(const char *path)
{
	auto_close const int root = open_root();

	return open_beneath(root, path, O_RDONLY | O_DIRECTORY, RESOLVE_NO_SYMLINKS);
}
