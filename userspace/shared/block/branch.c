// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <linux/limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/xattr.h>

#include "shared/util/alloc.h"
#include "shared/block/topology.h"

static void add(struct branches *branches, const char *path, bool takes_new_files)
{
	const struct branch branch = { alloc_printf("%s", path), takes_new_files };

	*ARRAY_APPEND(branches->items, branches->count) = branch;
}

/* As strsep(), but a backslash protects the character after it. */
static char *cut(char **rest, char separator)
{
	char *word = *rest, *end = word;

	if (!word)
		return NULL;
	while (*end && *end != separator)
		end += end[0] == '\\' && end[1] ? 2 : 1;
	*rest = *end ? end + 1 : NULL;
	*end = '\0';
	return word;
}

static char *unescape(char *word)
{
	char *out = word;

	for (const char *in = word; *in; in++) {
		if (in[0] == '\\' && in[1])
			in++;
		*out++ = *in;
	}
	*out = '\0';
	return word;
}

/* libmount's parser of options knows quotes, and overlayfs uses backslashes. */
static void add_layers(struct branches *branches, const char *options, bool upper)
{
	char *copy = alloc_printf("%s", options), *rest = copy, *value, *path;

	while ((value = cut(&rest, ','))) {
		const char *name = strsep(&value, "=");

		if (!value)
			continue;
		if (upper) {
			if (!strcmp(name, "upperdir"))
				add(branches, unescape(value), true);
		} else if (!strcmp(name, "lowerdir+") || !strcmp(name, "datadir+")) {
			add(branches, value, false);
		} else if (!strcmp(name, "lowerdir")) {
			/* Two colons come before a layer that has only data. */
			while ((path = cut(&value, ':')))
				if (*path)
					add(branches, unescape(path), false);
		}
	}
	free(copy);
}

void branches_of_overlay(struct branches *branches, const char *options)
{
	add_layers(branches, options, true);
	add_layers(branches, options, false);
}

/* PATH=MODE[,FREE-SPACE]:... */
void branches_of_mergerfs(struct branches *branches, const char *list)
{
	char *copy = alloc_printf("%s", list), *rest = copy, *path;

	while ((path = strsep(&rest, ":"))) {
		char *mode = strrchr(path, '=');

		if (mode)
			*mode++ = '\0';
		if (*path)
			add(branches, path, !mode || !strncmp(mode, "RW", strlen("RW")));
	}
	free(copy);
}

int branches_ask_mergerfs(struct branches *branches, const char *mount_point)
{
	char *control = alloc_printf("%s/.mergerfs", mount_point);
	char *list = alloc_zeroed(XATTR_SIZE_MAX + 1);
	const int ret =
		getxattr(control, "user.mergerfs.branches", list, XATTR_SIZE_MAX) < 0 ? -errno : 0;

	branches_of_mergerfs(branches, list);
	free(list);
	free(control);
	return ret;
}

void branches_free(struct branches *branches)
{
	for (size_t i = 0; i < branches->count; i++)
		free(branches->items[i].path);
	free(branches->items);
	*branches = (struct branches){ 0 };
}
