// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "shared/record/recorder.h"

#define TIME_LETTERS "aAbBcCdDeFgGhHIjklmMpPrRsSTuUVwWxXyYzZ%"
#define COUNTER_LETTER 'N'
/* Enough that names sort in their order. */
#define COUNTER_DIGITS 6
#define FIELD_LENGTH_MAX 5

/* 2024-01-01 00:00 UTC, a Monday: the period of every field begins here. */
#define ORIGIN 1704067200
#define MINUTE INT64_C(60)
#define HOUR (60 * MINUTE)
#define DAY (24 * HOUR)

#define ADVICE "add %%N for a counter, or the full time as in %%F_%%H-%%M-%%S"

/* From the '%' to the letter, which is NUL if the text ends first. */
static size_t field_length(const char *field)
{
	size_t length = 1 + (field[1] && strchr("_-^", field[1]));

	return length + strspn(field + length, "0123456789") + 1;
}

static void expand_field(const char *field, size_t length, const struct tm *time, uint64_t number,
			 char *out, size_t size)
{
	char format[FIELD_LENGTH_MAX + 1];

	if (field[length - 1] == COUNTER_LETTER) {
		snprintf(out, size, "%0*" PRIu64,
			 length > 2 ? (int)strtol(field + 1, NULL, 10) : COUNTER_DIGITS, number);
		return;
	}
	snprintf(format, sizeof(format), "%.*s", (int)length, field);
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral"
	out[strftime(out, size, format, time)] = '\0';
#pragma GCC diagnostic pop
}

int pattern_expand(const struct pattern *pattern, const struct tm *time, uint64_t number,
		   char path[PATH_MAX])
{
	size_t used = 0, length;

	for (const char *next = pattern->text; *next && used < PATH_MAX; next += length) {
		char piece[NAME_MAX] = { *next };

		length = *next == '%' ? field_length(next) : 1;
		if (*next == '%')
			expand_field(next, length, time, number, piece, sizeof(piece));
		used += snprintf(path + used, PATH_MAX - used, "%s", piece);
	}
	return used < PATH_MAX ? 0 : -ENAMETOOLONG;
}

static bool repeats_after(const struct pattern *pattern, int64_t seconds)
{
	char names[2][PATH_MAX];

	for (int i = 0; i < 2; i++) {
		const time_t when = ORIGIN + i * seconds;
		struct tm parts;

		/* Too long a name is refused when its file is made. */
		if (pattern_expand(pattern, gmtime_r(&when, &parts), 0, names[i]))
			return false;
	}
	return !strcmp(names[0], names[1]);
}

/* Names that last for half a day will do for many a recording, so they get only a warning. */
static enum exit_status check_distinct(const struct pattern *pattern, int64_t seconds)
{
	static const struct {
		int64_t seconds;
		const char *name;
	} periods[] = {
		{ MINUTE, "a minute" }, { HOUR, "an hour" },   { 12 * HOUR, "12 hours" },
		{ DAY, "a day" },	{ 7 * DAY, "a week" }, { 31 * DAY, "a month" },
	};

	if (repeats_after(pattern, seconds))
		return fail(EXIT_USAGE, "'%s' would give two segments the same name; " ADVICE,
			    pattern->text);

	for (size_t i = 0; i < ARRAY_SIZE(periods); i++) {
		if (periods[i].seconds < seconds || !repeats_after(pattern, periods[i].seconds))
			continue;
		if (periods[i].seconds <= HOUR)
			return fail(EXIT_USAGE, "'%s' would repeat its names after %s; " ADVICE,
				    pattern->text, periods[i].name);
		report("warning: '%s' repeats its names after %s; to record for longer, " ADVICE,
		       pattern->text, periods[i].name);
		break;
	}
	return EXIT_OK;
}

static bool is_known(const char *field, size_t length)
{
	const char letter = field[length - 1];

	/* A width has at most two digits, beside a leading zero. */
	if (!letter || length > FIELD_LENGTH_MAX ||
	    (length == FIELD_LENGTH_MAX && field[1] > '0' && field[1] <= '9'))
		return false;
	if (letter == COUNTER_LETTER)
		return !strchr("_-^", field[1]);
	return strchr(TIME_LETTERS, letter);
}

enum exit_status pattern_parse(struct pattern *pattern, const char *text, int64_t segment_ns)
{
	const char *slash = memrchr(text, '/', strcspn(text, "%"));
	size_t length;

	*pattern = (struct pattern){ .text = text, .fixed_length = slash ? slash + 1 - text : 0 };
	if (!*text || text[strlen(text) - 1] == '/')
		return fail(EXIT_USAGE, "'%s' names no file; write one like cam-%%N.ts", text);

	for (const char *field = text; (field = strchr(field, '%')); field += length) {
		length = field_length(field);
		if (!is_known(field, length))
			return fail(EXIT_USAGE,
				    "'%.*s' in '%s' is not a field; write %%%% for a percent sign",
				    (int)length, field, text);
		pattern->has_counter |= field[length - 1] == COUNTER_LETTER;
	}
	if (!segment_ns || pattern->has_counter)
		return EXIT_OK;
	return check_distinct(pattern, segment_ns / NSEC_PER_SEC);
}
