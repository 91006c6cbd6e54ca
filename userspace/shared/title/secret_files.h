/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The files that are never served, though they may lie in the root: tokens, keys and their copies.
 * Each is known by its inode, its name and its text, since an editor keeps none of them for sure.
 */
#ifndef STEADY_TITLE_SECRET_FILES_H
#define STEADY_TITLE_SECRET_FILES_H

#include <stdbool.h>
#include <sys/stat.h>

/* A larger file is not read, and counts as a secret only if it is the very file. */
#define SECRETS_BYTES_MAX (64 << 10)

/* Before threads run. @text is the secret in use, or NULL for all of the file. @path may be NULL. */
void secrets_add(const char *path, const char *text);

/* Whether @name, in this directory, is a secret's or that of its backup or draft. */
bool secrets_have_name(const struct stat *directory, const char *name);

/* Whether an open file is a secret, or has one in it: the one in use, or that of the next start. */
bool secrets_have_file(int fd, const struct stat *status);

#endif
