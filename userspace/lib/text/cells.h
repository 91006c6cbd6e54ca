/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Tables in text files, and the numbers in their cells. */
#ifndef STEADY_TEXT_CELLS_H
#define STEADY_TEXT_CELLS_H

#include <errno.h>
#include <stdbool.h>

#include "lib/text/lines.h"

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
