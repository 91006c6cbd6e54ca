// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "shared/util/util.h"
#include "src/steadyctl/inventory.h"
#include "src/steadyctl/top_order.h"

static const char *const stops[] = { "ID",     "DISK",	"PID",	  "COMMAND", "RATE",
				     "BUFFER", "SLACK", "MISSES", "FILE" };

/* So that the streams to worry about come first, slack rises too. */
static bool rises(const struct column *column)
{
	static const char *const keys[] = { "id",    "first_id",      "pid",	       "uid",
					    "inode", "slack_last_ns", "slack_least_ns" };

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		if (!strcmp(column->key, keys[i]))
			return true;
	return column->type == CELL_TEXT;
}

static int compare_numbers(struct json_object *a, struct json_object *b, const char *key)
{
	const int64_t first = row_number(a, key), second = row_number(b, key);

	return (first > second) - (first < second);
}

static int compare(const void *first, const void *second, void *context)
{
	struct json_object *const *a = first, *const *b = second;
	const struct order *order = context;
	const char *key = order->column->key;
	int sign = order->column->type == CELL_TEXT ?
			   strverscmp(row_text(*a, key), row_text(*b, key)) :
			   compare_numbers(*a, *b, key);

	/* What is not known comes last, either way round. */
	if (row_has(*a, key) != row_has(*b, key))
		return row_has(*a, key) ? -1 : 1;
	if (!sign)
		return compare_numbers(*a, *b, "id");
	return rises(order->column) != order->is_reversed ? sign : -sign;
}

/* json_object_array_sort() passes no context. */
void order_sort(const struct order *order, struct json_object *streams)
{
	struct array_list *list = json_object_get_array(streams);
	struct order context = *order;

	qsort_r(list->array, list->length, sizeof(*list->array), compare, &context);
}

void order_step(struct order *order, int step)
{
	const struct table table = inventory_stream_table();
	const size_t count = ARRAY_SIZE(stops);
	size_t next = 0;

	for (size_t i = 0; i < count; i++)
		if (!strcmp(order->column->heading, stops[i]))
			next = (i + (step < 0 ? count - 1 : 1)) % count;
	*order = (struct order){ .column = table_find(&table, stops[next]) };
}
