/* SPDX-License-Identifier: GPL-2.0 */
/* What the server was started with. */
#ifndef STEADY_SERVE_OPTIONS_H
#define STEADY_SERVE_OPTIONS_H

#include <stdbool.h>
#include <stdint.h>

#include "shared/util/alloc.h"
#include "shared/util/object.h"
#include "shared/util/report.h"
#include "shared/util/thread.h"

struct options {
	const char *root, *listen, *user, *cache, *token_file;
	int64_t pause_ns, linger_ns;
	uint64_t connections, client_connections, index_memory;
	bool is_strict;
	struct words hosts;
};

/* They do not change once threads run. */
extern struct options options;

/* Exits after --help and --version. */
enum exit_status options_parse(int argc, char **argv);

/*
 * An optional part of the server, which is linked in or not. It registers itself before main(),
 * so nothing here knows its name. The hooks are in the order in which they first run.
 */
struct server_option {
	const char *name;
	/* Its short form, or 0. */
	char letter;
	/* Where its value goes: into one of these, and for the last two through their function. */
	bool *flag;
	const char **text;
	struct words *words;
	int64_t *time;
	enum exit_status (*parse_time)(const char *text, int64_t *ns);
	uint64_t *number;
	enum exit_status (*parse_number)(const char *text, uint64_t *number);
	/* Unless NULL, it judges the text. */
	enum exit_status (*check)(const char *text);
};

struct extension {
	/* More options, which end in one with no name. */
	const struct server_option *options;
	const char *help;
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

/* NULL if there is none. */
extern const struct extension *extension;

#endif
