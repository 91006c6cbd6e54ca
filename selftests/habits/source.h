/* SPDX-License-Identifier: GPL-2.0 */
/* The ways in which programs get a viewer's data. Each call exits on an error. */
#ifndef HABITS_SOURCE_H
#define HABITS_SOURCE_H

#include <stdint.h>

struct source {
	const struct way *way;
	const char *path;
	int file;
	int64_t position;
	int pieces;
	/* When the first call that gave data returned, or 0. */
	int64_t first_bytes_ns;
};

struct way {
	const char *name;
	void (*take)(struct source *source, int64_t bytes);
};

/* Returns NULL if there is none of that name. */
const struct way *find_way(const char *name);

#endif
