// SPDX-License-Identifier: GPL-2.0
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "shared/rules/rules.h"

const char *path_within(const char *path, const char *directory)
{
	const size_t length = strcmp(directory, "/") != 0 ? strlen(directory) : 0;

	if (strncmp(path, directory, length) != 0 || (path[length] && path[length] != '/'))
		return NULL;
	return strcmp(path + length, "/") != 0 ? path + length : "";
}

/* Braces with no comma are part of a name, as in "Film {imdb-tt0012349}". */
static bool starts_choice(const char *text)
{
	return *text == '{' && text[1 + strcspn(text + 1, ",{}")] == ',' && strchr(text, '}');
}

static char *translate(const char *text)
{
	char *pattern = alloc_zeroed(2 * strlen(text) + 1), *out = pattern;
	bool is_choosing = false;

	for (; *text; text++) {
		if (!strncmp(text, "**/", 3)) {
			out = stpcpy(out, "?(*/)");
			text += 2;
		} else if (!is_choosing && starts_choice(text)) {
			out = stpcpy(out, "@(");
			is_choosing = true;
		} else if (is_choosing && strchr(",}", *text)) {
			is_choosing = *text == ',';
			*out++ = is_choosing ? '|' : ')';
			text += is_choosing ? strspn(text + 1, " ") : 0;
		} else {
			if (strchr("\\[()|", *text))
				*out++ = '\\';
			*out++ = *text;
		}
	}
	return pattern;
}

/* With single slashes, one at the start and none at the end. */
static char *tidy(const char *text)
{
	char *path = alloc_printf("%s%s", *text == '/' ? "" : "/**/", text), *out = path;

	for (const char *in = path; *in; in++)
		if (*in != '/' || (in[1] && in[1] != '/'))
			*out++ = *in;
	*out = '\0';
	return path;
}

void globs_add(struct globs *globs, const char *text)
{
	char *root = tidy(text), *end = root;
	struct glob glob = { .text = alloc_printf("%s", text), .root = root };

	while (*end && *end != '*' && *end != '?' && !starts_choice(end))
		end++;
	while (*end && *end != '/')
		end--;
	glob.rest = translate(end);
	*end = '\0';
	glob.real_root = alloc_printf("%s", root);
	*ARRAY_APPEND(globs->items, globs->count) = glob;
}

void globs_free(struct globs *globs)
{
	for (size_t i = 0; i < globs->count; i++) {
		free(globs->items[i].text);
		free(globs->items[i].root);
		free(globs->items[i].real_root);
		free(globs->items[i].rest);
	}
	free(globs->items);
	*globs = (struct globs){ 0 };
}

void globs_resolve(struct globs *globs)
{
	for (size_t i = 0; i < globs->count; i++) {
		free(globs->items[i].real_root);
		globs->items[i].real_root = resolve_path(globs->items[i].root);
	}
}

bool globs_match(const struct globs *globs, const char *path)
{
	for (size_t i = 0; i < globs->count; i++) {
		const struct glob *glob = &globs->items[i];
		const char *rest = path_within(path, glob->real_root);

		if (rest &&
		    (!*glob->rest ||
		     !fnmatch(glob->rest, rest, FNM_EXTMATCH | FNM_CASEFOLD | FNM_LEADING_DIR)))
			return true;
	}
	return false;
}
