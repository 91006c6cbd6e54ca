// SPDX-License-Identifier: GPL-2.0

#include "shared/util/object.h"
#include "shared/util/text.h"

void object_put_number(struct json_object *object, const char *key, int64_t value)
{
	json_object_object_add(object, key, json_object_new_int64(value));
}

void object_put_unsigned(struct json_object *object, const char *key, uint64_t value)
{
	json_object_object_add(object, key, json_object_new_uint64(value));
}

void object_put_flag(struct json_object *object, const char *key, bool value)
{
	json_object_object_add(object, key, json_object_new_boolean(value));
}

void object_put_text(struct json_object *object, const char *key, const char *text)
{
	char escaped[TEXT_ESCAPED_SIZE(PATH_MAX)];

	text_escape(escaped, sizeof(escaped), text);
	json_object_object_add(object, key, json_object_new_string(escaped));
}

void object_put_optional(struct json_object *object, const char *key, const char *text)
{
	if (text && *text)
		object_put_text(object, key, text);
	else
		json_object_object_add(object, key, NULL);
}

struct json_object *object_put_array(struct json_object *object, const char *key)
{
	struct json_object *array = json_object_new_array();

	json_object_object_add(object, key, array);
	return array;
}

struct json_object *array_append_object(struct json_object *array)
{
	struct json_object *object = json_object_new_object();

	json_object_array_add(array, object);
	return object;
}

void array_append_number(struct json_object *array, int64_t value)
{
	json_object_array_add(array, json_object_new_int64(value));
}

struct json_object *row_member(struct json_object *row, const char *key)
{
	return json_object_object_get(row, key);
}

int64_t row_number(struct json_object *row, const char *key)
{
	return json_object_get_int64(row_member(row, key));
}

const char *row_text(struct json_object *row, const char *key)
{
	return json_object_get_string(row_member(row, key)) ?: "";
}

size_t array_length(struct json_object *array)
{
	return json_object_is_type(array, json_type_array) ? json_object_array_length(array) : 0;
}

struct json_object *array_at(struct json_object *array, size_t index)
{
	return index < array_length(array) ? json_object_array_get_idx(array, index) : NULL;
}

struct json_object *const *array_items(struct json_object *array)
{
	static struct json_object *const none;

	return array_length(array) ? (struct json_object **)json_object_get_array(array)->array :
				     &none;
}

int64_t array_number(struct json_object *array, size_t index)
{
	return json_object_get_int64(array_at(array, index));
}

/* json-c saturates a number that is too large, so the top of the range is refused. */
bool object_as_count(struct json_object *member, uint64_t *value)
{
	const int64_t number = json_object_get_int64(member);

	*value = number;
	if (number < 0 || number == INT64_MAX)
		return false;
	if (json_object_is_type(member, json_type_double))
		return json_object_get_double(member) == (double)number;
	return json_object_is_type(member, json_type_int);
}

const char *object_text(struct json_object *object)
{
	const int style =
		JSON_C_TO_STRING_PRETTY | JSON_C_TO_STRING_SPACED | JSON_C_TO_STRING_NOSLASHESCAPE;

	return json_object_to_json_string_ext(object, style);
}

const char *object_line(struct json_object *object)
{
	return json_object_to_json_string_ext(object, JSON_C_TO_STRING_NOSLASHESCAPE);
}

void object_print(struct json_object *object)
{
	puts(object_text(object));
	json_object_put(object);
}
