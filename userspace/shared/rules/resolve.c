// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "shared/rules/rules.h"

/* As in the kernel. */
#define LINKS_MAX 40

/* Through one descriptor, so that the owner and the target are of the same link. */
static bool read_link(const char *path, char target[PATH_MAX], uid_t *owner)
{
	const int fd = open(path, O_PATH | O_NOFOLLOW | O_CLOEXEC);
	struct stat status;
	ssize_t length = 0;

	if (fd < 0)
		return false;
	if (!fstat(fd, &status) && S_ISLNK(status.st_mode)) {
		length = readlinkat(fd, "", target, PATH_MAX - 1);
		*owner = status.st_uid;
	}
	close(fd);
	if (length > 0)
		target[length] = '\0';
	return length > 0;
}

static bool may_lead_to(uid_t owner, const char *destination)
{
	struct stat status;

	return !owner || owner == geteuid() ||
	       (!lstat(destination, &status) && status.st_uid == owner);
}

static char *walk(const char *start, const char *path, int *links);

// NOLINTNEXTLINE(misc-no-recursion): at most LINKS_MAX deep.
static char *step(const char *directory, const char *name, int *links)
{
	char *place, *destination, target[PATH_MAX];
	const char *slash = strrchr(directory, '/');
	uid_t owner;

	if (!*name || !strcmp(name, "."))
		return alloc_printf("%s", directory);
	if (!strcmp(name, ".."))
		return alloc_printf("%.*s", slash ? (int)(slash - directory) : 0, directory);

	place = alloc_printf("%s/%s", directory, name);
	if (!read_link(place, target, &owner) || ++*links > LINKS_MAX)
		return place;

	destination = walk(directory, target, links);
	if (may_lead_to(owner, destination)) {
		free(place);
		return destination;
	}
	report("warning: not following %s: it is a link of user %u, and leads to what is not theirs",
	       place, owner);
	free(destination);
	return place;
}

// NOLINTNEXTLINE(misc-no-recursion): likewise.
static char *walk(const char *start, const char *path, int *links)
{
	char *place = alloc_printf("%s", *path == '/' ? "" : start);
	char *names = alloc_printf("%s", path), *rest = names;

	while (rest) {
		char *next = step(place, strsep(&rest, "/"), links);

		free(place);
		place = next;
	}
	free(names);
	return place;
}

char *resolve_path(const char *path)
{
	int links = 0;

	return walk("", path, &links);
}
