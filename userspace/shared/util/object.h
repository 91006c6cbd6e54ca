/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_UTIL_OBJECT_H
#define STEADY_UTIL_OBJECT_H

#include <json.h>
#include <stdbool.h>
#include <stdint.h>

/* Shorthand for building, reading and printing JSON. */

void object_put_number(struct json_object *object, const char *key, int64_t value);
void object_put_unsigned(struct json_object *object, const char *key, uint64_t value);
void object_put_flag(struct json_object *object, const char *key, bool value);
/* Escapes @text, which may be any bytes. */
void object_put_text(struct json_object *object, const char *key, const char *text);
/* The same, but null for NULL or an empty text. */
void object_put_optional(struct json_object *object, const char *key, const char *text);

/* Each returns the new, empty member, which its parent owns. */
struct json_object *object_put_array(struct json_object *object, const char *key);
struct json_object *array_append_object(struct json_object *array);
void array_append_number(struct json_object *array, int64_t value);

/* What is missing, or asked of something of another type, is NULL, 0 or empty. */
struct json_object *row_member(struct json_object *row, const char *key);
int64_t row_number(struct json_object *row, const char *key);
const char *row_text(struct json_object *row, const char *key);
size_t array_length(struct json_object *array);
struct json_object *array_at(struct json_object *array, size_t index);
int64_t array_number(struct json_object *array, size_t index);
struct json_object *const *array_items(struct json_object *array);

#define for_each_row(row, rows)                                               \
	for (struct json_object *const *row##_at = array_items(rows), *(row); \
	     row##_at < array_items(rows) + array_length(rows) && ((row) = *row##_at); row##_at++)

/* Whether @member is a whole number from 0 to 2^63-2, with or without a decimal point. */
bool object_as_count(struct json_object *member, uint64_t *value);

/* Each lasts as long as @object. The second has no spaces. */
const char *object_text(struct json_object *object);
const char *object_line(struct json_object *object);
/* Prints @object and drops the reference. */
void object_print(struct json_object *object);

#endif
