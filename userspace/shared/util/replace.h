/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_UTIL_REPLACE_H
#define STEADY_UTIL_REPLACE_H

#include <stddef.h>

enum durability {
	DURABILITY_CACHED,
	DURABILITY_SYNCED,
};

/*
 * Gives @path this text in one step, by a draft beside it whose name has a random suffix.
 * All users can read it. Returns 0 or -errno.
 */
int replace_file(const char *path, const char *text, enum durability durability);
int replace_bytes(const char *path, const void *bytes, size_t size, enum durability durability);

/* Returns 0 or -errno. */
int write_fully(int fd, const void *bytes, size_t size);

/* Makes a change to the name @path survive a power cut. Returns 0 or -errno. */
int sync_parent(const char *path);

#endif
