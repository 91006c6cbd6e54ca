/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What recorders write and players check. Each word holds its own offset plus the file's
 * mark, so data that is misplaced, stale or another file's shows. A film's mark is 0.
 */
#ifndef LIB_FOOTAGE_H
#define LIB_FOOTAGE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct footage {
	const char *path;
	int file;
	uint64_t mark;
};

/* Page-aligned memory for @bytes of footage at any position. */
uint64_t *footage_buffer(size_t bytes);
/* Puts the @bytes from @position on into @buffer, and returns where in that they begin. */
const char *footage_fill(const struct footage *footage, uint64_t *buffer, int64_t position,
			 size_t bytes);

/* @position is a multiple of 8. */
bool is_film(const uint64_t *words, int64_t position, size_t bytes);

#endif
