// SPDX-License-Identifier: LGPL-2.1-or-later
#include <stdarg.h>
#include <string.h>
#include <sys/stat.h>

#include "lib/text/reading.h"

int steady_lines_fail(struct steady_lines *lines, int error, const char *format, ...)
{
	char cause[256], hint[80] = "";
	va_list args;

	va_start(args, format);
	vsnprintf(cause, sizeof(cause), format, args);
	va_end(args);
	for (char *at = cause; *at; at++)
		if (*at < ' ' || *at > '~')
			*at = '?';

	if (lines->special_space_line)
		snprintf(hint, sizeof(hint), "; line %lu has a no-break or zero-width space",
			 lines->special_space_line);
	if (lines->number)
		snprintf(lines->why, lines->why_size, "line %lu: %s%s", lines->number, cause, hint);
	else
		snprintf(lines->why, lines->why_size, "%s%s", cause, hint);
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

int steady_lines_open(struct steady_lines *lines, const char *path, char *why, size_t why_size)
{
	struct stat status;

	*lines = (struct steady_lines){ .why = why, .why_size = why ? why_size : 0 };
	lines->file = fopen(path, "re");
	if (!lines->file || fstat(fileno(lines->file), &status))
		return fail_errno(lines);
	return status.st_size > STEADY_TEXT_BYTES_MAX ? fail_size(lines) : 0;
}

void steady_lines_close(struct steady_lines *lines)
{
	if (lines->file)
		fclose(lines->file);
}

static int next_byte(struct steady_lines *lines)
{
	lines->bytes++;
	return getc_unlocked(lines->file);
}

/* For a line that is not all ASCII. */
static int check_utf8(struct steady_lines *lines, size_t length)
{
	const size_t mark = strlen(STEADY_BYTE_ORDER_MARK);
	wchar_t codes[STEADY_LINE_BYTES_MAX];

	if (steady_utf8_decode(lines->text, length, codes, length) != length)
		return steady_lines_fail(lines, EBADMSG, STEADY_NOT_UTF8);
	if (!strncmp(lines->text, STEADY_BYTE_ORDER_MARK, mark))
		memmove(lines->text, lines->text + mark, length - mark + 1);
	if (steady_has_special_space(lines->text))
		lines->special_space_line = lines->number;
	return 1;
}

/* getline() would not end a line at a lone CR, nor stop at the limit. */
int steady_lines_next(struct steady_lines *lines)
{
	int byte = next_byte(lines);
	bool is_ascii = true;
	size_t length = 0;

	if (byte == '\n' && lines->line_end == '\r')
		byte = next_byte(lines);
	lines->number++;
	for (; byte != EOF && byte != '\n' && byte != '\r'; byte = next_byte(lines)) {
		if (!byte)
			return steady_lines_fail(lines, EBADMSG, STEADY_NOT_UTF8);
		if (length == STEADY_LINE_BYTES_MAX)
			return steady_lines_fail(lines, EFBIG, "it is longer than %d bytes",
						 STEADY_LINE_BYTES_MAX);
		is_ascii &= byte < 0x80;
		lines->text[length++] = (char)byte;
	}
	lines->text[length] = '\0';
	lines->line_end = byte;

	if (byte == EOF && ferror(lines->file))
		return fail_errno(lines);
	if (byte == EOF && !length) {
		lines->number = 0;
		return 0;
	}
	if (lines->bytes - (byte == EOF) > STEADY_TEXT_BYTES_MAX)
		return fail_size(lines);
	return is_ascii ? 1 : check_utf8(lines, length);
}
