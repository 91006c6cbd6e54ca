// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "fields.h"
#include "files.h"

void add_count(struct json_object *report, const char *name, int64_t count)
{
	json_object_object_add(report, name, json_object_new_int64(count));
}

void add_real(struct json_object *report, const char *name, double value)
{
	char text[32];

	snprintf(text, sizeof(text), "%.2f", value);
	json_object_object_add(report, name, json_object_new_double_s(value, text));
}

static int compare_times(const void *left, const void *right)
{
	const int64_t *a = left, *b = right;

	return (*a > *b) - (*a < *b);
}

void add_times(struct json_object *report, const char *name, const int64_t *ns, int count)
{
	struct json_object *summary = NULL;

	if (count) {
		int64_t *sorted = map_memory(count * sizeof(*ns), MAP_PRIVATE);
		int below = (count - 1) / 2, above = count / 2;

		memcpy(sorted, ns, count * sizeof(*ns));
		qsort(sorted, count, sizeof(*ns), compare_times);
		summary = json_object_new_object();
		add_real(summary, "median", (sorted[below] + sorted[above]) / 2e6);
		add_real(summary, "max", sorted[count - 1] / 1e6);
	}
	json_object_object_add(report, name, summary);
}

void print_fields(struct json_object *report)
{
	puts(json_object_to_json_string_ext(report, JSON_C_TO_STRING_PLAIN));
	json_object_put(report);
}
