/* SPDX-License-Identifier: GPL-2.0 */
/* The files that are served: where they are, what they are, and which are secret. */
#ifndef STEADY_TITLE_FILES_H
#define STEADY_TITLE_FILES_H

#include <stdbool.h>
#include <sys/stat.h>

#include "shared/util/alloc.h"
#include "shared/util/report.h"

/* Without this call there is none, and so no file. */
enum exit_status root_init(const char *path);

/* Its absolute name. */
const char *root_path(void);

/* Whether no part of @path is empty or begins with a dot, and it names no index or layout. */
bool root_may_serve(const char *path);

/*
 * Opens a regular file for reading, by no way that leaves the root or ends under a name that
 * begins with a dot. It opens no secret. May be -errno.
 */
int root_open(const char *path, struct stat *status);

/* Opens the directory in which @path is to be made, likewise. */
int root_open_parent(const char *path, int flags);

/* Opens a directory by no symbolic link at all. "" is the root. */
int root_open_directory(const char *path);

#define LISTING_TITLES_MAX 10000

/*
 * Finds the files in the root that are named like media, and what @add_more adds unless it is
 * NULL, in order. Returns whether that is all.
 */
bool listing_take(struct words *paths, void (*add_more)(struct words *paths, size_t most));

struct mime_type {
	const char *suffix, *type;
	enum {
		MIME_UNKNOWN,
		MIME_MEDIA,
		MIME_OTHER
	} nature;
};

/* That of a layered title is that of the file that it was made of. */
const struct mime_type *mime_type_of(const char *path);

/* A larger file is not read, and counts as a secret only if it is the very file. */
#define SECRETS_BYTES_MAX (64 << 10)

/* Before threads run. @text is the secret in use, or NULL for all of the file. @path may be NULL. */
void secrets_add(const char *path, const char *text);

/* Whether @name, in this directory, is a secret's or that of its backup or draft. */
bool secrets_have_name(const struct stat *directory, const char *name);

/* Whether an open file is a secret, or has one in it: the one in use, or that of the next start. */
bool secrets_have_file(int fd, const struct stat *status);

#endif
