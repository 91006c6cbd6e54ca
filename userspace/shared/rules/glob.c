// SPDX-License-Identifier: GPL-2.0
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "shared/rules/rules.h"

#define INCLUSION_TRIES 256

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

/* Tries @outer on each plain form of a pattern, in which a wildcard is just a character. */
struct inclusion {
	const struct globs *outer;
	const char *root;
	int tries_left;
};

/* Only a * can match a wildcard. So a ? proves nothing, and nor does a root that is deeper. */
static bool includes_form(const struct inclusion *inclusion, const char *form)
{
	for (size_t i = 0; i < inclusion->outer->count; i++) {
		struct glob *glob = &inclusion->outer->items[i];

		if (!strchr(glob->text, '?') && path_within(inclusion->root, glob->real_root) &&
		    globs_match(&(struct globs){ glob, 1 }, form))
			return true;
	}
	return false;
}

/* @form has its first @length characters, and room for all of @rest. */
// NOLINTNEXTLINE(misc-no-recursion): at most INCLUSION_TRIES deep.
static bool includes_forms(struct inclusion *inclusion, char *form, size_t length, const char *rest)
{
	const char *after;
	bool is_included;

	if (inclusion->tries_left-- <= 0)
		return false;
	for (; *rest && !(strchr("@?", *rest) && rest[1] == '('); rest++) {
		rest += *rest == '\\';
		form[length++] = *rest;
	}
	form[length] = '\0';
	if (!*rest)
		return includes_form(inclusion, form);

	after = rest + 2 + strcspn(rest + 2, "\\()");
	if (*after++ != ')')
		return false;
	is_included = *rest == '@' || includes_forms(inclusion, form, length, after);
	for (rest += 2; is_included && rest < after; rest++) {
		const size_t choice = strcspn(rest, "|)");

		memcpy(form + length, rest, choice);
		is_included = includes_forms(inclusion, form, length + choice, after);
		rest += choice;
	}
	return is_included;
}

bool globs_include(const struct globs *globs, const struct glob *glob)
{
	struct inclusion inclusion = { globs, glob->real_root, INCLUSION_TRIES };
	bool is_included;
	char *form;

	for (size_t i = 0; i < globs->count; i++)
		if (!strcmp(globs->items[i].real_root, glob->real_root) &&
		    !strcasecmp(globs->items[i].rest, glob->rest))
			return true;
	if (globs_match(globs, glob->real_root))
		return true;
	form = alloc_printf("%s%s", glob->real_root, glob->rest);
	is_included = includes_forms(&inclusion, form, strlen(glob->real_root), glob->rest);
	free(form);
	return is_included;
}
