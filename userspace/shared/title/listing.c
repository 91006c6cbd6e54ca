// SPDX-License-Identifier: GPL-2.0
#include <dirent.h>
#include <string.h>
#include <unistd.h>

#include "lib/media/sidecar.h"
#include "shared/title/files.h"
#include "shared/util/text.h"
#include "shared/util/thread.h"

#define ENTRIES_MAX 200000

struct listing {
	struct words *paths;
	struct words directories;
	size_t entries;
};

static bool is_full(const struct listing *listing)
{
	return listing->paths->count >= LISTING_TITLES_MAX || listing->entries >= ENTRIES_MAX ||
	       stopping;
}

static bool is_title(const char *path, unsigned char type)
{
	struct stat status;
	int fd;

	if (mime_type_of(path)->nature != MIME_MEDIA)
		return false;
	if (type == DT_REG)
		return true;
	fd = root_open(path, &status);
	return fd >= 0 && !close(fd);
}

/* An entry of no known type is tried as both. */
static void add_entry(struct listing *listing, const char *directory, const struct dirent *entry)
{
	char *path = alloc_printf("%s%s%s", directory, *directory ? "/" : "", entry->d_name);
	const bool is_layout = entry->d_type != DT_DIR && text_ends_with(path, STRIPE_SUFFIX);

	if (is_layout)
		path[strlen(path) - strlen(STRIPE_SUFFIX)] = '\0';
	if (root_may_serve(path) && (is_layout || is_title(path, entry->d_type)))
		words_add(listing->paths, path);
	else if (root_may_serve(path) && (entry->d_type == DT_DIR || entry->d_type == DT_UNKNOWN))
		words_add(&listing->directories, path);
	else
		free(path);
}

static void add_directory(struct listing *listing, const char *path)
{
	const int fd = root_open_directory(path);
	DIR *directory = fd < 0 ? NULL : fdopendir(fd);
	const struct dirent *entry;

	for (; directory && !is_full(listing) && (entry = readdir(directory)); listing->entries++)
		add_entry(listing, path, entry);
	if (directory)
		closedir(directory);
	else if (fd >= 0)
		close(fd);
}

static int by_name(const void *one, const void *other)
{
	char *const *a = one, *const *b = other;

	return strverscmp(*a, *b);
}

bool listing_take(struct words *paths, void (*add_more)(struct words *paths, size_t most))
{
	struct listing listing = { .paths = paths };

	add_directory(&listing, "");
	for (size_t i = 0; i < listing.directories.count && !is_full(&listing); i++)
		add_directory(&listing, listing.directories.items[i]);
	words_free(&listing.directories);
	if (add_more)
		add_more(paths, LISTING_TITLES_MAX);
	if (paths->count)
		qsort(paths->items, paths->count, sizeof(*paths->items), by_name);
	return !is_full(&listing);
}
