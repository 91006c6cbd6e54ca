/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An optional part of the server, which is linked in or not. It registers itself before main(),
 * so nothing here knows its name. The hooks are in the order in which they first run.
 */
#ifndef STEADY_SERVE_EXTENSION_H
#define STEADY_SERVE_EXTENSION_H

#include <getopt.h>

#include "shared/util/alloc.h"
#include "shared/util/object.h"
#include "shared/util/report.h"

struct extension {
	/* More options, whose values are the letters in @short_options or are above CHAR_MAX. */
	const struct option *options;
	const char *short_options, *help;
	enum exit_status (*take_option)(int option, char *value);
	enum exit_status (*check_options)(void);
	/* What it serves when there is no root, or NULL if it needs one. */
	const char *(*served_name)(void);

	/* The first runs before the server gives up root, and gets the address that clients use. */
	enum exit_status (*prepare)(const char *address);
	enum exit_status (*start)(void);
	/* Ten times a second. */
	void (*tick)(void);

	/* It is asked for names that are no file's. @list adds those that the root does not show. */
	const struct title_source *source;
	void (*list)(struct words *paths, size_t most);
	/* Adds to the status, which @section shows on the page. */
	void (*describe)(struct json_object *status);
	const struct html_section *section;

	/* After the last playback. */
	void (*stop)(void);
};

/* NULL if there is none. options.c owns it, as the first to need it. */
extern const struct extension *extension;

#endif
