// SPDX-License-Identifier: LGPL-2.1-or-later
#include <iconv.h>
#include <string.h>

#include "lib/text/reading.h"

/* This conversion is built into the C library, so it needs no module and no locale. */
size_t steady_utf8_decode(const char *text, size_t length, wchar_t *codes, size_t count)
{
	iconv_t decoder = iconv_open("WCHAR_T", "UTF-8");
	char *in = (char *)text, *out = (char *)codes;
	size_t room = count * sizeof(*codes);

	if ((intptr_t)decoder == -1)
		return 0;
	iconv(decoder, &in, &length, &out, &room);
	iconv_close(decoder);
	return in - text;
}

bool steady_has_special_space(const char *text)
{
	return strstr(text, "\u00a0") || strstr(text, "\u202f") || strstr(text, "\u200b") ||
	       strstr(text, STEADY_BYTE_ORDER_MARK);
}
