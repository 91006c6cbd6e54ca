// SPDX-License-Identifier: GPL-2.0
/* The file that `steadyctl why` is asked about, and which records are of it. */
#include <errno.h>
#include <fnmatch.h>
#include <string.h>
#include <sys/sysmacros.h>

#include "shared/follow/lookup.h"
#include "shared/util/scoped.h"
#include "src/steadyctl/why_parts.h"

#define PLAYLISTS "*.@(m3u8|m3u|mpd)"
#define SEGMENTS "*[0-9]*.@(ts|m4s|m4f|cmf[av]|aac)"

static bool has_name_like(const char *path, const char *pattern)
{
	return !fnmatch(pattern, basename(path), FNM_EXTMATCH | FNM_CASEFOLD);
}

/* Follows links as far as the path still exists. NULL if there is no working directory. */
static char *make_absolute(const char *path)
{
	auto_free char *here = *path == '/' ? NULL : get_current_dir_name();
	auto_free char *whole = alloc_printf("%s%s%s", here ?: "", here ? "/" : "", path);
	size_t length = strlen(whole);

	while (length > 1 && whole[length - 1] == '/')
		whole[--length] = '\0';
	for (; *whole == '/' && length; length--) {
		auto_free char *start = alloc_printf("%.*s", (int)length, whole);
		auto_free char *real =
			!whole[length] || whole[length] == '/' ? realpath(start, NULL) : NULL;

		if (real)
			return alloc_printf("%s%s", real, whole + length);
	}
	return *whole == '/' ? alloc_printf("%s", whole) : NULL;
}

static void add_names(struct topic_file *file, struct mounts *mounts, const char *path)
{
	const struct mount *mount = mounts_holding(mounts, path);

	/* The top is empty, as in a table of mounts. */
	words_add(&file->names, alloc_printf("%s", strcmp(path, "/") ? path : ""));
	if (mount)
		mounts_add_names(mounts, mount, path, &file->names);
}

static void find_names(struct topic_file *file)
{
	struct mounts mounts = { 0 };

	mounts_read(&mounts, getpid());
	for (size_t i = 0; i < mounts.count; i++)
		if (mounts.items[i].kind == MOUNT_POOL)
			mount_read_branches(&mounts.items[i]);
	add_names(file, &mounts, file->path);
	for_each_volume(volume, &file->diagnosis.volumes)
		if (*volume->path == '/')
			add_names(file, &mounts, volume->path);
	mounts_free(&mounts);
	for (size_t i = 0; i < file->names.count; i++)
		words_add(&file->escaped_names,
			  alloc_printf("%s", escaped(file->names.items[i]).text));
}

enum exit_status topic_file_find(struct topic_file *file, const char *path)
{
	enum exit_status status = EXIT_OK;

	file->path = *path ? make_absolute(path) : NULL;
	if (!file->path)
		return fail_errno(ENOENT, "'%s'", path);
	/* What was played is the segments beside it. */
	if (has_name_like(file->path, PLAYLISTS) && !access(file->path, F_OK))
		file->path[MAX(strrchr(file->path, '/') - file->path, 1)] = '\0';
	file->exists = !stat(file->path, &file->status);
	if (!file->exists && errno != ENOENT)
		return fail_errno(errno, "%s", path);
	file->is_directory = file->exists && S_ISDIR(file->status.st_mode);
	if (file->exists && !file->is_directory && !S_ISREG(file->status.st_mode))
		return fail(
			EXIT_USAGE,
			"%s is not a file or a directory; for a device, name where it is mounted",
			path);
	if (file->exists)
		status = diagnosis_make(&file->diagnosis, file->path, USE_READING);
	find_names(file);
	return status;
}

void topic_file_free(struct topic_file *file)
{
	free(file->path);
	words_free(&file->names);
	words_free(&file->escaped_names);
	diagnosis_free(&file->diagnosis);
}

static bool share_directory(const char *one, const char *other)
{
	const size_t length = basename(one) - one;

	return basename(other) == other + length && !strncmp(one, other, length);
}

static bool are_numbered_alike(const char *one, const char *other)
{
	return share_directory(one, other) && differ_only_in_numbers(one, other);
}

/* The history has only the ends of a series, and of a recorder's only the first for sure. */
static bool is_in_series(const char *name, struct json_object *record)
{
	const char *first = row_text(record, "file"), *last = row_text(record, "last_file");

	if (!row_number(record, "series") || !are_numbered_alike(name, first))
		return false;
	return strverscmp(name, first) >= 0 && (!*last || strverscmp(name, last) <= 0);
}

static bool lists(struct json_object *record, const char *name)
{
	for_each_row(each, row_member(record, "files"))
		if (path_within(json_object_get_string(each), name))
			return true;
	return false;
}

static enum relevance judge_name(const char *name, struct json_object *record)
{
	const char *first = row_text(record, "file"), *last = row_text(record, "last_file");

	if ((*first == '/' && path_within(first, name)) || (*last && path_within(last, name)) ||
	    lists(record, name) || is_in_series(name, record))
		return RELEVANCE_SURE;
	if (row_number(record, "more_files") && (!strcmp(first, "/") || path_within(name, first)))
		return RELEVANCE_PERHAPS;
	if (has_name_like(name, SEGMENTS) && are_numbered_alike(name, first))
		return RELEVANCE_SIBLING;
	return RELEVANCE_NONE;
}

/* A container has other paths. A device's number may change at a boot, and an inode be reused. */
static bool has_same_inode(const struct topic_file *file, struct json_object *record)
{
	const char *name = row_text(record, "file");
	dev_t device;

	if (!file->exists || file->is_directory ||
	    (uint64_t)row_number(record, "inode") != file->status.st_ino)
		return false;
	if (*name == '/')
		return !strcmp(basename(name), basename(file->escaped_names.items[0]));
	return disk_parse_number(row_text(record, "device"), &device) &&
	       device == file->status.st_dev;
}

static bool is_about_its_disk(const struct topic_file *file, struct json_object *record)
{
	for_each_disk(disk, &file->diagnosis.disks)
		if (!row_has(record, "file") && !row_has(record, "command") &&
		    !strcmp(row_text(record, "disk"), disk->name))
			return true;
	return false;
}

enum relevance topic_file_judge(const struct topic_file *file, struct json_object *record)
{
	enum relevance best = RELEVANCE_NONE;

	if (has_same_inode(file, record) || is_about_its_disk(file, record))
		return RELEVANCE_SURE;
	for (size_t i = 0; i < file->escaped_names.count; i++) {
		const enum relevance relevance = judge_name(file->escaped_names.items[i], record);

		best = MAX(best, relevance);
	}
	return best;
}
