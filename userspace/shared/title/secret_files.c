// SPDX-License-Identifier: GPL-2.0
/*
 * The files that are never served, though they may lie in the root: tokens, keys and their copies.
 * Each is known by its inode, its name and its text, since an editor keeps none of them for sure.
 */
#include <ctype.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

#include "shared/title/files.h"
#include "shared/util/scoped.h"
#include "shared/util/reopen.h"
#include "shared/util/util.h"

/* No token is shorter, and less might be in any file. */
#define SECRET_BYTES_MIN 16

struct contents {
	char *bytes;
	size_t size;
};

static struct secret_file {
	const char *path;
	/* The file that was read at the start. It is held, or a new file could get its number. */
	int original;
	struct contents in_use;
} * files;
static size_t nr_files;

/* Of a small regular file; of any other, none. @fd may be of O_PATH. */
static struct contents contents_of(int fd)
{
	struct contents contents = { 0 };
	struct stat status;
	ssize_t size;
	int own;

	if (fstat(fd, &status) || !S_ISREG(status.st_mode) || status.st_size > SECRETS_BYTES_MAX)
		return contents;
	own = fcntl(fd, F_GETFL) & O_PATH ? reopen_file(fd) : fd;
	contents.bytes = alloc_zeroed(status.st_size + 1);
	size = pread(own, contents.bytes, status.st_size, 0);
	contents.size = size < 0 ? 0 : size;
	if (own >= 0 && own != fd)
		close(own);
	return contents;
}

void secrets_add(const char *path, const char *text)
{
	struct secret_file *file;

	if (!path)
		return;
	file = ARRAY_APPEND(files, nr_files);
	file->path = path;
	file->original = open(path, O_PATH | O_CLOEXEC);
	file->in_use = text ? (struct contents){ alloc_printf("%s", text), strlen(text) } :
			      contents_of(file->original);
}

/* As in token~, token.bak and #token#. A film or its poster may be called so too. */
static bool is_named_after(const char *name, const char *original)
{
	const struct mime_type *mime = mime_type_of(name);
	const size_t length = strlen(original);

	if (!strcmp(name, original))
		return true;
	if (mime->nature != MIME_UNKNOWN && strcmp(mime->suffix, ".txt") != 0)
		return false;
	name += *name == '#';
	return !strncmp(name, original, length) && !isalpha((unsigned char)name[length]);
}

static bool is_beside(const struct stat *directory, const char *name, const char *path)
{
	auto_free char *parent = alloc_printf("%.*s.", (int)(basename(path) - path), path);
	struct stat status;

	return is_named_after(name, basename(path)) && !stat(parent, &status) &&
	       is_same_inode(&status, directory);
}

bool secrets_have_name(const struct stat *directory, const char *name)
{
	char target[PATH_MAX];

	for (const struct secret_file *file = files; file < files + nr_files; file++)
		if (is_beside(directory, name, file->path) ||
		    (realpath(file->path, target) && is_beside(directory, name, target)))
			return true;
	return false;
}

/* The space around a secret is no part of it. */
static bool contains(struct contents text, struct contents secret)
{
	while (secret.size && isspace((unsigned char)secret.bytes[secret.size - 1]))
		secret.size--;
	for (; secret.size && isspace((unsigned char)*secret.bytes); secret.size--)
		secret.bytes++;
	return secret.size >= SECRET_BYTES_MIN && text.size >= secret.size &&
	       memmem(text.bytes, text.size, secret.bytes, secret.size);
}

static bool is_open_as(int fd, const struct stat *status)
{
	struct stat own;

	return !fstat(fd, &own) && is_same_inode(&own, status);
}

static bool gives_away(const struct secret_file *file, const struct stat *status,
		       struct contents text)
{
	auto_close const int present = open(file->path, O_PATH | O_CLOEXEC);
	const struct contents next = text.size ? contents_of(present) : (struct contents){ 0 };
	const bool does = is_open_as(file->original, status) || is_open_as(present, status) ||
			  contains(text, file->in_use) || contains(text, next);

	free(next.bytes);
	return does;
}

bool secrets_have_file(int fd, const struct stat *status)
{
	const struct contents text = nr_files ? contents_of(fd) : (struct contents){ 0 };
	bool has = false;

	for (size_t i = 0; i < nr_files && !has; i++)
		has = gives_away(&files[i], status, text);
	free(text.bytes);
	return has;
}
