/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The lines of a text file, however it was saved. Not exported. */
#ifndef STEADY_TEXT_LINES_H
#define STEADY_TEXT_LINES_H

#include <stdint.h>
#include <stdio.h>

#define STEADY_TEXT_BYTES_MAX (512 << 20)
#define STEADY_LINE_BYTES_MAX 4096

enum steady_encoding {
	STEADY_ENCODING_BYTES,
	STEADY_ENCODING_UTF16LE,
	STEADY_ENCODING_UTF16BE,
};

struct steady_lines {
	FILE *file;
	enum steady_encoding encoding;
	/* The first bytes, which were read to tell the encoding. */
	int first[2];
	uint64_t bytes;
	int last_unit;
	/* Of the present line, from 1; 0 before the first and after the last. */
	unsigned long number;
	/* With room for one more character and a NUL. */
	char text[STEADY_LINE_BYTES_MAX + 5];
	char *why;
	size_t why_size;
};

/* Every failure is -errno, and leaves a phrase in @why. Close @lines even after one. */
int steady_lines_open(struct steady_lines *lines, const char *path, char *why, size_t why_size);
void steady_lines_close(struct steady_lines *lines);

/* Returns 1 with the next line in @text, its odd spaces made plain, or 0 at the end. */
int steady_lines_next(struct steady_lines *lines);

/* Turns no-break spaces into plain ones, and drops those of no width. */
void steady_make_spaces_plain(char *text);

/* Blames the present line, in printable ASCII. Returns -@error. */
__attribute__((format(printf, 3, 4))) int steady_lines_fail(struct steady_lines *lines, int error,
							    const char *format, ...);

#endif
