// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <langinfo.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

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
		{ 0xd800, 0xdfff }, /* surrogates */
		{ 0x110000, UINT32_MAX }, /* beyond Unicode */
	};

	for (size_t i = 0; i < ARRAY_SIZE(unprintable); i++)
		if (code >= unprintable[i].first && code <= unprintable[i].last)
			return false;
	return true;
}

/*
 * The length of the printable character at @text, or 0. mbrtowc() would depend
 * on the locale, and JSON is UTF-8 in all of them.
 */
static size_t printable_length(const unsigned char *text)
{
	static const uint32_t least_code[] = { [2] = 0x80, [3] = 0x800, [4] = 0x10000 };
	size_t length;
	uint32_t code;

	/* A name that itself holds \x must not read as an escape. */
	if (text[0] < 0x80)
		return is_printable(text[0]) && !(text[0] == '\\' && text[1] == 'x');
	if (text[0] < 0xc0 || text[0] >= 0xf8)
		return 0;

	length = 2 + (text[0] >= 0xe0) + (text[0] >= 0xf0);
	code = text[0] & (0x7fU >> length);
	for (size_t i = 1; i < length; i++) {
		if ((text[i] & 0xc0) != 0x80)
			return 0;
		code = code << 6 | (text[i] & 0x3f);
	}
	return code >= least_code[length] && is_printable(code) ? length : 0;
}

static size_t ascii_length(const unsigned char *text)
{
	return text[0] < 0x80;
}

static void escape(char *out, size_t size, const char *in,
		   size_t (*kept_length)(const unsigned char *text))
{
	const unsigned char *next = (const unsigned char *)in;
	size_t used = 0;

	while (*next) {
		size_t length = kept_length(next);
		size_t needed = length ? length : strlen("\\xNN");

		if (used + needed >= size)
			break;
		if (length)
			memcpy(out + used, next, length);
		else
			snprintf(out + used, size - used, "\\x%02x", *next);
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
static size_t quotable_length(const unsigned char *text)
{
	if (text[0] == '\'' || text[0] == '\\' || (text[0] >= 0x80 && !locale_is_utf8()))
		return 0;
	return printable_length(text);
}

struct quoted text_quote(const char *in)
{
	static const char plain[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
				    "0123456789+,-./:@_";
	const unsigned char *next = (const unsigned char *)in;
	char body[TEXT_ESCAPED_SIZE(PATH_MAX)];
	const char *mark = *in && !in[strspn(in, plain)] ? "" : "'";
	bool has_escapes = false;
	struct quoted quoted;
	size_t used = 0;

	while (*next && used + sizeof("\\ooo") <= sizeof(body)) {
		const size_t length = quotable_length(next);

		memcpy(body + used, next, length);
		used += length ? length : (size_t)sprintf(body + used, "\\%03o", *next);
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

bool text_ends_with(const char *text, const char *end)
{
	const size_t length = strlen(text), end_length = strlen(end);

	return length >= end_length && !strcasecmp(text + length - end_length, end);
}
