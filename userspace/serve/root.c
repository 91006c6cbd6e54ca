// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <linux/openat2.h>
#include <stdint.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "common/heap.h"
#include "common/text.h"
#include "index/shelf.h"
#include "serve/root.h"
#include "stripe/stripe.h"

/* The kernel gives up on a path with .. in a link if anything is renamed meanwhile. */
#define TRIES 8

static int root = -1;
static char name[PATH_MAX];
static struct stat *hidden;
static size_t nr_hidden;

/* The kernel checks each step, so a link that is changed meanwhile cannot lead out either. */
static int open_beneath(const char *path, uint64_t flags, uint64_t resolve)
{
	const struct open_how how = {
		.flags = flags | O_CLOEXEC,
		.resolve = resolve | RESOLVE_BENEATH | RESOLVE_NO_MAGICLINKS,
	};

	if (root < 0)
		return -ENOENT;
	for (int i = 0; i < TRIES; i++) {
		const int fd = syscall(SYS_openat2, root, *path ? path : ".", &how, sizeof(how));

		if (fd >= 0 || errno != EAGAIN)
			return fd < 0 ? -errno : fd;
	}
	return -EAGAIN;
}

enum outcome root_init(const char *path)
{
	int fd;

	root = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (root < 0 || !realpath(path, name))
		return fail_errno(errno, "the user %u cannot open the directory %s", geteuid(),
				  path);
	fd = root_open_directory("");
	if (fd < 0)
		return fail_errno(fd, "cannot keep requests within %s", path);
	close(fd);
	return OUTCOME_OK;
}

const char *root_path(void)
{
	return name;
}

void root_hide(const char *path)
{
	struct stat status;

	if (path && !stat(path, &status))
		*HEAP_APPEND(hidden, nr_hidden) = status;
}

bool root_may_serve(const char *path)
{
	return *path && !strchr("./", *path) && !strstr(path, "/.") && !strstr(path, "//") &&
	       !text_ends_with(path, "/") && !strstr(path, INDEX_SUFFIX) &&
	       !strstr(path, STRIPE_SUFFIX);
}

static bool is_served(int fd, struct stat *status)
{
	if (fstat(fd, status) || !S_ISREG(status->st_mode))
		return false;
	for (size_t i = 0; i < nr_hidden; i++)
		if (status->st_dev == hidden[i].st_dev && status->st_ino == hidden[i].st_ino)
			return false;
	return true;
}

/* It is looked at first, since merely to open a device or a pipe has effects. */
int root_open(const char *path, struct stat *status)
{
	const int flags[] = { O_PATH, O_RDONLY | O_NONBLOCK | O_NOCTTY };
	int fd = -1;

	for (size_t i = 0; i < sizeof(flags) / sizeof(*flags); i++) {
		if (fd >= 0)
			close(fd);
		fd = open_beneath(path, flags[i], 0);
		if (fd < 0)
			return fd;
		if (!is_served(fd, status)) {
			close(fd);
			return -ENOENT;
		}
	}
	return fd;
}

int root_open_parent(const char *path)
{
	char *parent = heap_print("%.*s", (int)(basename(path) - path), path);
	const int fd = open_beneath(parent, O_RDONLY | O_DIRECTORY, 0);

	free(parent);
	return fd;
}

int root_open_directory(const char *path)
{
	return open_beneath(path, O_RDONLY | O_DIRECTORY, RESOLVE_NO_SYMLINKS);
}
