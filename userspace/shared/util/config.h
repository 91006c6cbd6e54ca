/* SPDX-License-Identifier: GPL-2.0 */
/* Files of settings: lines of 'key = value', [sections], and comments after # or ;. */
#ifndef STEADY_UTIL_CONFIG_H
#define STEADY_UTIL_CONFIG_H

#include "shared/util/report.h"

/* Whatever the two handlers report begins with the file and the line. */
struct config {
	const char *path;
	/* Without it, sections are ignored. */
	enum exit_status (*on_section)(struct config *config, const char *name);
	/* @key is in lower case, with hyphens for spaces and underscores. @text is as written. */
	enum exit_status (*on_key)(struct config *config, const char *key, char *text);
	/* The number of the present line. */
	unsigned long line;
};

/* Stops at the first mistake. */
enum exit_status config_read(struct config *config);

struct config_value {
	char *text;
	bool is_quoted, has_comment;
};

/* Takes the quotes around @text off, or else a comment that starts with one of @marks. */
enum exit_status config_value(char *text, const char *marks, struct config_value *value);

/* For the value of the key "version". */
enum exit_status config_check_version(const char *text, unsigned int newest);

#endif
