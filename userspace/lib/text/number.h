/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Numbers and times, alone or in a table's cells, read the same in every locale. */
#ifndef STEADY_TEXT_NUMBER_H
#define STEADY_TEXT_NUMBER_H

#include "lib/text/csv.h"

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
