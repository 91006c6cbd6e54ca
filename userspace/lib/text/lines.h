/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The lines of a UTF-8 file, with any line ends and with or without a byte-order mark. */
#ifndef STEADY_TEXT_LINES_H
#define STEADY_TEXT_LINES_H

#include <stdint.h>
#include <stdio.h>

#define STEADY_TEXT_BYTES_MAX (512 << 20)
#define STEADY_LINE_BYTES_MAX 4096

struct steady_lines {
	FILE *file;
	uint64_t bytes;
	int line_end;
	/* Of the present line, from 1; 0 before the first and after the last. */
	unsigned long number;
	/* The last line that had a no-break or zero-width space, or 0. */
	unsigned long special_space_line;
	char text[STEADY_LINE_BYTES_MAX + 1];
	char *why;
	size_t why_size;
};

/* Every failure is -errno, and leaves a phrase in @why. Close @lines even after one. */
int steady_lines_open(struct steady_lines *lines, const char *path, char *why, size_t why_size);
void steady_lines_close(struct steady_lines *lines);

/* Returns 1 with the next line in @text, or 0 at the end. */
int steady_lines_next(struct steady_lines *lines);

/* Blames the present line, in printable ASCII. Returns -@error. */
__attribute__((format(printf, 3, 4))) int steady_lines_fail(struct steady_lines *lines, int error,
							    const char *format, ...);

#endif
