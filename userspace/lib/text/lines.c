// SPDX-License-Identifier: LGPL-2.1-or-later
/* UTF-16 is decoded here because iconv() loads modules, which small systems leave out. */
#include <errno.h>
#include <stdarg.h>
#include <string.h>
#include <sys/stat.h>

#include "lib/text/lines.h"

#define DOS_END 0x1a

int steady_lines_fail(struct steady_lines *lines, int error, const char *format, ...)
{
	char cause[256];
	va_list args;

	va_start(args, format);
	vsnprintf(cause, sizeof(cause), format, args);
	va_end(args);
	for (char *at = cause; *at; at++)
		if (*at < ' ' || *at > '~')
			*at = '?';

	if (lines->number)
		snprintf(lines->why, lines->why_size, "line %lu: %s", lines->number, cause);
	else
		snprintf(lines->why, lines->why_size, "%s", cause);
	return -error;
}

static int fail_errno(struct steady_lines *lines)
{
	int error = errno;
	char text[64];

	return steady_lines_fail(lines, error, "%s", strerror_r(error, text, sizeof(text)));
}

static int fail_size(struct steady_lines *lines)
{
	return steady_lines_fail(lines, EFBIG, "the file is larger than %d MiB",
				 STEADY_TEXT_BYTES_MAX >> 20);
}

/* Beside an ASCII character, a NUL tells as much as a byte-order mark. */
static enum steady_encoding find_encoding(int first, int second)
{
	if ((first == 0xff && second == 0xfe) || (first > 0 && !second))
		return STEADY_ENCODING_UTF16LE;
	if ((first == 0xfe && second == 0xff) || (!first && second > 0))
		return STEADY_ENCODING_UTF16BE;
	return STEADY_ENCODING_BYTES;
}

int steady_lines_open(struct steady_lines *lines, const char *path, char *why, size_t why_size)
{
	struct stat status;

	*lines = (struct steady_lines){ .why = why, .why_size = why ? why_size : 0 };
	lines->file = fopen(path, "re");
	if (!lines->file || fstat(fileno(lines->file), &status))
		return fail_errno(lines);
	if (status.st_size > STEADY_TEXT_BYTES_MAX)
		return fail_size(lines);

	lines->first[0] = getc(lines->file);
	lines->first[1] = getc(lines->file);
	lines->encoding = find_encoding(lines->first[0], lines->first[1]);
	return ferror(lines->file) ? fail_errno(lines) : 0;
}

void steady_lines_close(struct steady_lines *lines)
{
	if (lines->file)
		fclose(lines->file);
}

static int next_byte(struct steady_lines *lines)
{
	return lines->bytes++ < 2 ? lines->first[lines->bytes - 1] : getc_unlocked(lines->file);
}

/* A byte, or a unit of UTF-16. Half a unit reads as NUL, which no text has. */
static int next_unit(struct steady_lines *lines)
{
	int first = next_byte(lines), second;

	if (first == EOF || lines->encoding == STEADY_ENCODING_BYTES)
		return first;
	second = next_byte(lines);
	if (second == EOF)
		return 0;
	return lines->encoding == STEADY_ENCODING_UTF16LE ? first | second << 8 :
							    second | first << 8;
}

/* A surrogate without its partner reads as NUL too. */
static int next_character(struct steady_lines *lines)
{
	int high = next_unit(lines), low;

	if (high < 0xd800 || high > 0xdfff)
		return high;
	low = next_unit(lines);
	if (high > 0xdbff || low < 0xdc00 || low > 0xdfff)
		return 0;
	return 0x10000 + ((high & 0x3ff) << 10 | (low & 0x3ff));
}

static char *put_utf8(char *out, int character)
{
	int more = 1 + (character >= 0x800) + (character >= 0x10000);

	*out++ = (char)(0xff80 >> more | character >> 6 * more);
	while (more--)
		*out++ = (char)(0x80 | (character >> 6 * more & 0x3f));
	return out;
}

void steady_make_spaces_plain(char *text)
{
	static const struct {
		const char *odd, *plain;
	} spaces[] = {
		{ "\xef\xbb\xbf", "" }, /* byte-order mark */
		{ "\xe2\x80\x8b", "" }, /* zero-width space */
		{ "\xe2\x80\xaf", " " }, /* narrow no-break space */
		{ "\xc2\xa0", " " }, /* no-break space */
	};
	const size_t count = sizeof(spaces) / sizeof(*spaces);
	char *out = text;

	while (*text) {
		size_t i = *text & 0x80 ? 0 : count;

		while (i < count && strncmp(text, spaces[i].odd, strlen(spaces[i].odd)) != 0)
			i++;
		if (i == count) {
			*out++ = *text++;
			continue;
		}
		text += strlen(spaces[i].odd);
		out = mempcpy(out, spaces[i].plain, strlen(spaces[i].plain));
	}
	*out = '\0';
}

int steady_lines_next(struct steady_lines *lines)
{
	int unit = next_character(lines);
	char *out = lines->text;

	if (unit == '\n' && lines->last_unit == '\r')
		unit = next_character(lines);
	lines->number++;
	for (; unit != EOF && unit != '\n' && unit != '\r'; unit = next_character(lines)) {
		if (!unit)
			return steady_lines_fail(
				lines, EBADMSG,
				"this is not text; save it as CSV or plain text, in UTF-8");
		if (unit < 0x80 || lines->encoding == STEADY_ENCODING_BYTES)
			*out++ = (char)(unit == DOS_END ? ' ' : unit);
		else
			out = put_utf8(out, unit);
		if (out - lines->text > STEADY_LINE_BYTES_MAX)
			return steady_lines_fail(lines, EFBIG, "it is longer than %d bytes",
						 STEADY_LINE_BYTES_MAX);
	}
	*out = '\0';
	lines->last_unit = unit;

	if (unit == EOF && ferror(lines->file))
		return fail_errno(lines);
	if (unit == EOF && out == lines->text) {
		lines->number = 0;
		return 0;
	}
	if (lines->bytes > STEADY_TEXT_BYTES_MAX)
		return fail_size(lines);
	steady_make_spaces_plain(lines->text);
	return 1;
}
