/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Reading what people write: text in UTF-8, its lines, its tables, and the numbers in them. */
#ifndef STEADY_TEXT_READING_H
#define STEADY_TEXT_READING_H

#include <errno.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

/* All text that steady reads is UTF-8. */

#define STEADY_BYTE_ORDER_MARK "\xef\xbb\xbf"
#define STEADY_NOT_UTF8 "it is not UTF-8 text, but perhaps UTF-16 or Latin-1; save it as UTF-8"

/* Decodes up to @count characters, the same in every locale. Returns how many bytes they took. */
size_t steady_utf8_decode(const char *text, size_t length, wchar_t *codes, size_t count);

/* Whether @text has a no-break or zero-width space. Nobody can see one, so a message names it. */
bool steady_has_special_space(const char *text);

/* The lines of a UTF-8 file, with any line ends and with or without a byte-order mark. */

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

/* Tables in text files, and the numbers in their cells. */

/* A table in a plain text or CSV file; steady-schedule(5) has the rules. */

#define STEADY_CSV_VERSION 1
#define STEADY_CSV_CELLS_MAX 256

struct steady_column {
	/* In: what a heading may begin with, ending in NULL. */
	const char *const *names;
	/* The one that it does begin with; NULL if the header lacks this column. */
	const char *name;
	/* What follows that, as the ms of "Time [ms]". */
	char unit[32];
	/* Among the cells of a row, or -1. The caller sets it if there is no header. */
	int index;
	/* '.' or ',', once a number has shown which it is. Text and number cells may differ. */
	char decimal_mark;
};

struct steady_csv {
	struct steady_lines lines;
	/* In: two or more columns of interest. A line that names the first is the header. */
	struct steady_column *columns;
	unsigned int nr_columns;
	/* In: the name of a setting that may stand above the table, or NULL. */
	const char *setting_name;
	char setting[64];
	unsigned long setting_line;
	bool has_header;
	/* The most cells that a row may have. Without a header, the caller sets it. */
	unsigned int width;
	/* ' ' for any run of blanks; 0 if there is one column. */
	char delimiter;
	/* Of the present row, trimmed, without the empty ones at its end. */
	const char *cells[STEADY_CSV_CELLS_MAX];
	unsigned int nr_cells;
	/* The last one above the table. */
	char comment[STEADY_LINE_BYTES_MAX + 4];
	char storage[STEADY_LINE_BYTES_MAX + 4];
};

/* Each returns 1 with a row, 0 at the end, or fails like steady_lines_next(). */
int steady_csv_first(struct steady_csv *csv);
int steady_csv_next(struct steady_csv *csv);

/* Of the present row; "" if it has none. */
const char *steady_csv_cell(const struct steady_csv *csv, const struct steady_column *column);

/* Says what is wrong with the present line. Returns -EBADMSG. */
#define steady_csv_fail(csv, ...) steady_lines_fail(&(csv)->lines, EBADMSG, __VA_ARGS__)

/* Numbers and times, alone or in a table's cells, read the same in every locale. */

/* A number with a decimal point or comma, taken apart. */
struct steady_numeral {
	const char *whole;
	int whole_digits;
	/* Or 0. */
	char mark;
	const char *fraction;
	int fraction_digits;
	long exponent;
	const char *end;
};

/* Whether @text begins with a number. */
bool steady_numeral_scan(const char *text, struct steady_numeral *numeral);
double steady_numeral_value(const struct steady_numeral *numeral);
/* As 1,500 and 1.500 could. */
bool steady_numeral_could_be_thousands(const struct steady_numeral *numeral);

/* The seconds in a unit of time such as "ms" or "Minutes", or 0. */
double steady_time_unit(const char *word);

/* These return 0, or fail like steady_csv_fail(). Nothing is negative. */

/* A number with no unit. */
int steady_cell_count(struct steady_csv *csv, struct steady_column *column, double *count);

/* A number, and what follows it or else the heading's unit. */
int steady_cell_quantity(struct steady_csv *csv, struct steady_column *column, double *number,
			 const char **unit);

/* As 1.5, 1500ms or 0:00:01.5. A bare number has the heading's unit, or else is seconds. */
int steady_cell_seconds(struct steady_csv *csv, struct steady_column *column, double *seconds);

/* The table's setting, which needs a unit. */
int steady_setting_seconds(struct steady_csv *csv, double *seconds);

#endif
