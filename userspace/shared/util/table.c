// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <libsmartcols.h>
#include <strings.h>

#include "shared/util/text.h"
#include "shared/util/util.h"
#include "shared/util/table.h"
#include "shared/util/units.h"

bool row_has(struct json_object *row, const char *key)
{
	return json_object_object_get(row, key);
}

void row_copy(struct json_object *to, struct json_object *from, const char *key)
{
	json_object_object_add(to, key, json_object_get(json_object_object_get(from, key)));
}

void table_help(const struct table *table)
{
	for (size_t i = 0; i < table->nr_columns; i++)
		printf("  %-16s %s\n", table->columns[i].heading, table->columns[i].help);
}

static void choose(struct table *table, const struct column *column)
{
	for (size_t i = 0; i < table->nr_chosen; i++)
		if (table->chosen[i] == column)
			return;
	if (table->nr_chosen < TABLE_COLUMNS_MAX)
		table->chosen[table->nr_chosen++] = column;
}

void table_choose_all(struct table *table)
{
	for (size_t i = 0; i < table->nr_columns; i++)
		choose(table, &table->columns[i]);
}

void table_choose_defaults(struct table *table)
{
	for (size_t i = 0; i < table->nr_columns; i++)
		if (table->columns[i].is_default)
			choose(table, &table->columns[i]);
}

const struct column *table_find(const struct table *table, const char *name)
{
	for (size_t i = 0; i < table->nr_columns; i++) {
		const struct column *column = &table->columns[i];

		if (!strcasecmp(name, column->heading) || !strcasecmp(name, column->key))
			return column;
	}
	return NULL;
}

bool table_choose(struct table *table, const char *name)
{
	const struct column *column = table_find(table, name);

	if (column)
		choose(table, column);
	return column;
}

/* The result may lie in @scratch. */
static const char *cell_text(const struct table *table, enum cell_type type,
			     struct json_object *value, struct quantity *scratch)
{
	const int64_t number = json_object_get_int64(value);

	if (!value)
		return "-";
	if (type == CELL_FLAG)
		return number ? "yes" : "no";

	switch (table->raw_numbers ? CELL_COUNT : type) {
	case CELL_BYTES:
		*scratch = format_size(number);
		break;
	case CELL_RATE:
		*scratch = format_rate(number);
		break;
	case CELL_MS:
		*scratch = format_time(number * NSEC_PER_MSEC);
		break;
	case CELL_US:
		*scratch = format_time(number * NSEC_PER_USEC);
		break;
	case CELL_NS:
		*scratch = format_time(number);
		break;
	default:
		return json_object_get_string(value);
	}
	return scratch->text;
}

static int add_line(const struct table *table, struct libscols_table *out, struct json_object *row)
{
	struct libscols_line *line = scols_table_new_line(out, NULL);
	int ret = line ? 0 : -ENOMEM;

	for (size_t i = 0; i < table->nr_chosen && !ret; i++) {
		const struct column *column = table->chosen[i];
		struct json_object *value = json_object_object_get(row, column->key);
		char text[TEXT_ESCAPED_SIZE(PATH_MAX)];
		struct quantity scratch;

		/* libsmartcols 2.38 never returns from a byte that the locale cannot decode. */
		text_for_locale(text, sizeof(text),
				cell_text(table, column->type, value, &scratch));
		ret = scols_line_set_data(line, i, text);
	}
	return ret;
}

static int fill(const struct table *table, struct libscols_table *out, struct json_object *rows)
{
	int ret = 0;

	/* Text was escaped on its way into the row. */
	scols_table_enable_noencoding(out, true);
	scols_table_enable_noheadings(out, table->no_headings);
	for (size_t i = 0; i < table->nr_chosen; i++) {
		const struct column *column = table->chosen[i];
		bool is_word = column->type == CELL_TEXT || column->type == CELL_FLAG;

		if (!scols_table_new_column(out, column->heading, 0, is_word ? 0 : SCOLS_FL_RIGHT))
			return -ENOMEM;
	}
	for (size_t i = 0; i < json_object_array_length(rows) && !ret; i++)
		ret = add_line(table, out, json_object_array_get_idx(rows, i));
	return ret;
}

enum exit_status table_print(const struct table *table, struct json_object *rows)
{
	struct libscols_table *out = scols_new_table();
	int ret = out ? fill(table, out, rows) : -ENOMEM;

	if (!ret)
		ret = scols_print_table(out);
	scols_unref_table(out);
	return ret ? fail_errno(ret, "cannot print a table") : EXIT_OK;
}

char *table_render(const struct table *table, struct json_object *rows)
{
	struct libscols_table *out = scols_new_table();
	char *text = NULL;

	if (out && !fill(table, out, rows)) {
		scols_table_set_termforce(out, SCOLS_TERMFORCE_NEVER);
		scols_print_table_to_string(out, &text);
	}
	scols_unref_table(out);
	return text;
}

struct json_object *table_to_json(const struct table *table, struct json_object *rows)
{
	struct json_object *array = json_object_new_array();

	for_each_row(row, rows) {
		struct json_object *copy = array_append_object(array);

		for (size_t j = 0; j < table->nr_chosen; j++)
			row_copy(copy, row, table->chosen[j]->key);
	}
	return array;
}
