/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_RULES_GLOB_H
#define STEADY_RULES_GLOB_H

#include <stdbool.h>
#include <stddef.h>

/*
 * A pattern of paths. It covers all that lies below whatever it matches. * and ? match
 * slashes too, and {a,b} is a choice. Brackets stand for themselves, as they do in so many
 * names of media. From the first name with a wildcard on, letter case does not count.
 */
struct glob {
	char *text;
	/* The names before that, with no slash at the end: empty for the top. */
	char *root;
	/* Where @root led when it was last resolved. */
	char *real_root;
	/* For fnmatch(); empty if there is no wildcard. */
	char *rest;
};

struct globs {
	struct glob *items;
	size_t count;
};

/* A @text that does not start with a slash matches at any depth. */
void globs_add(struct globs *globs, const char *text);
void globs_free(struct globs *globs);

/* Follows symbolic links in the roots, as far as resolve_path() does. */
void globs_resolve(struct globs *globs);

bool globs_match(const struct globs *globs, const char *path);

/* What follows @directory in @path: nothing, or a slash and more. NULL if it is not within. */
const char *path_within(const char *path, const char *directory);

#endif
