/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_UTIL_TEXT_H
#define STEADY_UTIL_TEXT_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

#define TEXT_ESCAPED_SIZE(size) (4 * (size))

/*
 * Copies @in as printable UTF-8. Invalid bytes, and characters that steer a
 * terminal or reorder a line, become \xNN. What does not fit is dropped.
 */
void text_escape(char *out, size_t size, const char *in);

/* Copies escaped text, and escapes all but ASCII too unless the locale is UTF-8. */
void text_for_locale(char *out, size_t size, const char *in);

/* Writes up to PATH_MAX of any bytes as text of HTML or XML, fit for an attribute too. */
void text_put_markup(FILE *out, const char *text);

/* Writes any bytes as part of a URL. All but ASCII letters, digits and @kept are percent-encoded. */
void text_put_url(FILE *out, const char *text, const char *kept);

/* Reads as much of a file in /proc or /sys as fits, and adds a NUL. Returns its length, or -errno. */
ssize_t text_read(const char *path, char *text, size_t size);

/* In any letter case. */
bool text_ends_with(const char *text, const char *end);

struct quoted {
	char text[TEXT_ESCAPED_SIZE(PATH_MAX) + sizeof("$''")];
};

/* @in as one word for a shell, in a form that the two above leave as it is. */
struct quoted text_quote(const char *in);

#endif
