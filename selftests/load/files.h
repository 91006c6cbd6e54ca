/* SPDX-License-Identifier: GPL-2.0 */
/* Files and memory for the workers. Each call exits on an error. */
#ifndef LOAD_FILES_H
#define LOAD_FILES_H

#include <stddef.h>

int open_file(int flags, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* How many of PREFIX0, PREFIX1, ... there are; at least 1. */
int count_files(const char *prefix);

const char *map_file(const char *path);

/* Zeroed memory that suits O_DIRECT. @sharing is MAP_PRIVATE or MAP_SHARED. */
void *map_memory(size_t bytes, int sharing);

#endif
