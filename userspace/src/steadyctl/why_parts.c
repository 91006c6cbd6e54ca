// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <stdarg.h>
#include <string.h>
#include <time.h>

#include "src/steadyctl/why_parts.h"

bool event_is(struct json_object *event, const char *kind)
{
	return !strcmp(row_text(event, "event"), kind);
}

bool event_is_stream(struct json_object *event)
{
	return row_has(event, "misses");
}

bool event_is_clean_stream(struct json_object *event)
{
	return event_is_stream(event) && !row_number(event, "misses") &&
	       !row_number(event, "excess_bytes") && !row_has(event, "revoked");
}

struct moment moment_of(int64_t unix_time)
{
	const time_t time = unix_time;
	struct moment moment = { "an unknown time" };
	struct tm local;

	if (localtime_r(&time, &local))
		strftime(moment.text, sizeof(moment.text), "%a %F %T", &local);
	return moment;
}

struct quoted escaped(const char *text)
{
	struct quoted result;

	text_escape(result.text, sizeof(result.text), text);
	return result;
}

void inquiry_answer(struct inquiry *inquiry, const char *cause, const char *fix, const char *format,
		    ...)
{
	struct json_object *answer = array_append_object(inquiry->answers);
	char text[2 * sizeof(struct quoted)];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	object_put_text(answer, "cause", cause);
	json_object_object_add(answer, "text", json_object_new_string(text));
	object_put_optional(answer, "fix", fix);
}

bool differ_only_in_numbers(const char *one, const char *other)
{
	static const char numeric[] = "0123456789.";

	while (*one && *other) {
		if (isdigit((unsigned char)*one) && isdigit((unsigned char)*other)) {
			one += strspn(one, numeric);
			other += strspn(other, numeric);
		} else if (*one++ != *other++) {
			return false;
		}
	}
	return !*one && !*other;
}
