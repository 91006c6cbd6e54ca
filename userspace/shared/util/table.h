/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_UTIL_TABLE_H
#define STEADY_UTIL_TABLE_H

#include "shared/util/object.h"
#include "shared/util/report.h"

#define TABLE_COLUMNS_MAX 64

enum cell_type {
	CELL_TEXT,
	CELL_FLAG,
	CELL_COUNT,
	CELL_BYTES,
	CELL_RATE,
	CELL_MS,
	CELL_US,
	CELL_NS,
};

struct column {
	const char *heading;
	/* Names the value in a row, and so in JSON. */
	const char *key;
	enum cell_type type;
	bool is_default;
	const char *help;
};

/* Rows are JSON objects, from which the chosen columns are shown either way. */
struct table {
	const struct column *columns;
	size_t nr_columns;
	const struct column *chosen[TABLE_COLUMNS_MAX];
	size_t nr_chosen;
	bool raw_numbers;
	bool no_headings;
};

#define TABLE_OF(array)                                             \
	{                                                           \
		.columns = (array), .nr_columns = ARRAY_SIZE(array) \
	}

bool row_has(struct json_object *row, const char *key);
void row_copy(struct json_object *to, struct json_object *from, const char *key);

void table_help(const struct table *table);

void table_choose_all(struct table *table);
void table_choose_defaults(struct table *table);
/* By heading or key, in any case. NULL if the table has no such column. */
const struct column *table_find(const struct table *table, const char *name);
/* Returns whether the table has such a column. */
bool table_choose(struct table *table, const char *name);

enum exit_status table_print(const struct table *table, struct json_object *rows);
/* The table as malloc()ed lines of any width, or NULL. */
char *table_render(const struct table *table, struct json_object *rows);
/* A new array with the chosen columns of @rows; null stands for a missing value. */
struct json_object *table_to_json(const struct table *table, struct json_object *rows);

#endif
