/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* All text that steady reads is UTF-8. */
#ifndef STEADY_TEXT_UTF8_H
#define STEADY_TEXT_UTF8_H

#include <stdbool.h>
#include <stddef.h>

#define STEADY_BYTE_ORDER_MARK "\xef\xbb\xbf"
#define STEADY_NOT_UTF8 "it is not UTF-8 text, but perhaps UTF-16 or Latin-1; save it as UTF-8"

/* Decodes up to @count characters, the same in every locale. Returns how many bytes they took. */
size_t steady_utf8_decode(const char *text, size_t length, wchar_t *codes, size_t count);

/* Whether @text has a no-break or zero-width space. Nobody can see one, so a message names it. */
bool steady_has_special_space(const char *text);

#endif
