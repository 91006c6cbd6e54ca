// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>

#include "fields.h"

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

void print_fields(struct json_object *report)
{
	puts(json_object_to_json_string_ext(report, JSON_C_TO_STRING_PLAIN));
	json_object_put(report);
}
