/* SPDX-License-Identifier: GPL-2.0 */
/* The directory that is served. Paths count from it, and have no leading slash. */
#ifndef STEADY_TITLE_ROOT_H
#define STEADY_TITLE_ROOT_H

#include <stdbool.h>
#include <sys/stat.h>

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

#endif
