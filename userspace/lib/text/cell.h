/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The numbers and times in a sheet's cells, read the same in every locale. Not exported. */
#ifndef STEADY_TEXT_CELL_H
#define STEADY_TEXT_CELL_H

#include "lib/text/sheet.h"

/* The seconds in a unit of time such as "ms" or "Minutes", or 0. */
double steady_time_unit(const char *word);

/* These return 0, or fail like steady_sheet_fail(). Nothing is negative. */

/* A number with no unit. */
int steady_cell_count(struct steady_sheet *sheet, struct steady_column *column, double *count);

/* A number, and what follows it or else the heading's unit. */
int steady_cell_quantity(struct steady_sheet *sheet, struct steady_column *column, double *number,
			 const char **unit);

/* As 1.5, 1500ms or 0:00:01.5. A bare number has the heading's unit, or else is seconds. */
int steady_cell_seconds(struct steady_sheet *sheet, struct steady_column *column, double *seconds);

/* The sheet's setting, which needs a unit. */
int steady_setting_seconds(struct steady_sheet *sheet, double *seconds);

#endif
