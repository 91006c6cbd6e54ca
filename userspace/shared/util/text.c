// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <langinfo.h>
#include <string.h>
#include <unistd.h>

#include "lib/text/reading.h"
#include "shared/util/text.h"
#include "shared/util/util.h"

static bool is_printable(uint32_t code)
{
	static const struct {
		uint32_t first, last;
	} unprintable[] = {
		{ 0x0000, 0x001f }, /* C0 controls */
		{ 0x007f, 0x009f }, /* DEL and C1 controls */
		{ 0x061c, 0x061c }, /* Arabic letter mark */
		{ 0x200e, 0x200f }, /* direction marks */
		{ 0x2028, 0x202e }, /* line separators, direction overrides */
		{ 0x2066, 0x2069 }, /* direction isolates */
		{ 0x110000, UINT32_MAX }, /* beyond Unicode */
	};

	for (size_t i = 0; i < ARRAY_SIZE(unprintable); i++)
		if (code >= unprintable[i].first && code <= unprintable[i].last)
			return false;
	return true;
}

/* The length of the printable character at @text, or 0. */
static size_t printable_length(const char *text)
{
	wchar_t code = (unsigned char)text[0];
	const size_t length =
		isascii(text[0]) ? 1 : steady_utf8_decode(text, strnlen(text, 4), &code, 1);

	/* A name that itself holds \x must not read as an escape. */
	return is_printable(code) && strncmp(text, "\\x", 2) != 0 ? length : 0;
}

static size_t ascii_length(const char *text)
{
	return isascii(text[0]);
}

static void escape(char *out, size_t size, const char *in, size_t (*kept_length)(const char *text))
{
	const char *next = in;
	size_t used = 0;

	while (*next) {
		size_t length = kept_length(next);
		size_t needed = length ? length : strlen("\\xNN");

		if (used + needed >= size)
			break;
		if (length)
			memcpy(out + used, next, length);
		else
			snprintf(out + used, size - used, "\\x%02x", (unsigned char)*next);
		used += needed;
		next += MAX(length, 1);
	}
	out[used] = '\0';
}

void text_escape(char *out, size_t size, const char *in)
{
	escape(out, size, in, printable_length);
}

static bool locale_is_utf8(void)
{
	return !strcmp(nl_langinfo(CODESET), "UTF-8");
}

void text_for_locale(char *out, size_t size, const char *in)
{
	if (!locale_is_utf8())
		escape(out, size, in, ascii_length);
	else
		snprintf(out, size, "%s", in);
}

/* The length of the character at @text if it can stand between single quotes, or 0. */
static size_t quotable_length(const char *text)
{
	if (text[0] == '\'' || text[0] == '\\' || (!isascii(text[0]) && !locale_is_utf8()))
		return 0;
	return printable_length(text);
}

struct quoted text_quote(const char *in)
{
	static const char plain[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
				    "0123456789+,-./:@_";
	const char *next = in;
	char body[TEXT_ESCAPED_SIZE(PATH_MAX)];
	const char *mark = *in && !in[strspn(in, plain)] ? "" : "'";
	bool has_escapes = false;
	struct quoted quoted;
	size_t used = 0;

	while (*next && used + sizeof("\\ooo") <= sizeof(body)) {
		const size_t length = quotable_length(next);

		memcpy(body + used, next, length);
		used += length ? length :
				 (size_t)sprintf(body + used, "\\%03o", (unsigned char)*next);
		has_escapes |= !length;
		next += MAX(length, 1);
	}
	body[used] = '\0';
	snprintf(quoted.text, sizeof(quoted.text), "%s%s%s%s", has_escapes ? "$" : "", mark, body,
		 mark);
	return quoted;
}

void text_put_markup(FILE *out, const char *text)
{
	char escaped[TEXT_ESCAPED_SIZE(PATH_MAX)];

	text_escape(escaped, sizeof(escaped), text);
	for (const char *at = escaped; *at; at++) {
		if (strchr("<>&\"'", *at)) {
			fprintf(out, "&#%d;", *at);
		} else if (!strncmp(at, "\xef\xbf\xbe", 3) || !strncmp(at, "\xef\xbf\xbf", 3)) {
			/* XML has no U+FFFE or U+FFFF. */
			fprintf(out, "\\xef\\xbf\\x%s", at[2] == '\xbe' ? "be" : "bf");
			at += 2;
		} else {
			fputc(*at, out);
		}
	}
}

void text_put_url(FILE *out, const char *text, const char *kept)
{
	for (; *text; text++) {
		const unsigned char byte = *text;

		if ((byte < 0x80 && isalnum(byte)) || strchr(kept, byte))
			fputc(byte, out);
		else
			fprintf(out, "%%%02X", byte);
	}
}

ssize_t text_read(const char *path, char *text, size_t size)
{
	const int fd = open(path, O_RDONLY | O_CLOEXEC);
	const ssize_t length = fd < 0 ? -1 : read(fd, text, size - 1);
	const ssize_t ret = length < 0 ? -errno : length;

	if (fd >= 0)
		close(fd);
	text[MAX(length, 0)] = '\0';
	return ret;
}

bool text_ends_with(const char *text, const char *end)
{
	const size_t length = strlen(text), end_length = strlen(end);

	return length >= end_length && !strcasecmp(text + length - end_length, end);
}
