// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <stdlib.h>
#include <wchar.h>

#include "src/steadyctl/top_canvas.h"

static void plain_put(__attribute__((unused)) enum tone tone, const char *text)
{
	fputs(text, stdout);
}

static void plain_end_line(__attribute__((unused)) enum tone tone)
{
	putchar('\n');
}

const struct canvas plain_canvas = { .put = plain_put, .end_line = plain_end_line };

/* Steps over one character and returns its width. One that the locale lacks takes a column. */
static size_t take_character(const char **text)
{
	wchar_t character;
	const int length = mbtowc(&character, *text, MB_CUR_MAX);
	const int width = length > 0 ? wcwidth(character) : -1;

	*text += length > 0 ? length : 1;
	return width < 0 ? 1 : width;
}

size_t canvas_text_width(const char *text)
{
	size_t width = 0;

	while (*text)
		width += take_character(&text);
	return width;
}

const char *canvas_text_end(const char *text, size_t width)
{
	for (size_t left = canvas_text_width(text); left > width;)
		left -= take_character(&text);
	return text;
}
