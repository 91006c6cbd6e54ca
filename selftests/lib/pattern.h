/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What recorders write and players check. Each word holds its own offset plus the file's
 * mark, so data that is misplaced, stale or another file's shows. A film's mark is 0.
 */
#ifndef LIB_PATTERN_H
#define LIB_PATTERN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct output {
	const char *path;
	int file;
	uint64_t mark;
};

/* Page-aligned memory for @bytes of the pattern at any position. */
uint64_t *aligned_buffer(size_t bytes);
/* Puts the @bytes from @position on into @buffer, and returns where in that they begin. */
const char *fill_pattern(const struct output *output, uint64_t *buffer, int64_t position,
			 size_t bytes);

/* @position is a multiple of 8. */
bool is_film(const uint64_t *words, int64_t position, size_t bytes);

#endif
