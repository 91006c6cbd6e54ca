/* SPDX-License-Identifier: GPL-2.0 */
/* The directory that is served. Paths count from it, and have no leading slash. */
#ifndef STEADY_SERVE_ROOT_H
#define STEADY_SERVE_ROOT_H

#include <stdbool.h>
#include <sys/stat.h>

#include "common/report.h"

/* Without this call there is none, and so no file. */
enum outcome root_init(const char *path);

/* Its absolute name. */
const char *root_path(void);

/* This file is never served, wherever it lies. Takes NULL too. */
void root_hide(const char *path);

/* Whether no part of @path is empty or begins with a dot, and it names no index or layout. */
bool root_may_serve(const char *path);

/* Opens a regular file for reading, by no way that leaves the root. May be -errno. */
int root_open(const char *path, struct stat *status);

/* Opens the directory that holds @path, likewise. */
int root_open_parent(const char *path);

/* Opens a directory by no symbolic link at all. "" is the root. */
int root_open_directory(const char *path);

#endif
