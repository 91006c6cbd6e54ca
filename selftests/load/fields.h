/* SPDX-License-Identifier: GPL-2.0 */
/* The fields of a JSON report. docs/contributing.md says what each means. */
#ifndef LOAD_FIELDS_H
#define LOAD_FIELDS_H

#include <json-c/json.h>
#include <stdint.h>

void add_count(struct json_object *report, const char *name, int64_t count);
void add_real(struct json_object *report, const char *name, double value);

/* Adds the median and the most in milliseconds, or null if there are no times. */
void add_times(struct json_object *report, const char *name, const int64_t *ns, int count);

/* Prints one line, and frees the report. */
void print_fields(struct json_object *report);

#endif
