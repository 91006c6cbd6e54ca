/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Where a title's bytes come from, and who guarantees them. file_source.c is the source for files
 * in the root, and an extension may bring another.
 */
#ifndef STEADY_SERVE_TITLE_SOURCE_H
#define STEADY_SERVE_TITLE_SOURCE_H

#include <microhttpd.h>

#include "shared/title/read_plan.h"
#include "src/steady-serve/options.h"

struct play_item;
struct request;
struct playback;
struct playbacks;
struct fragment_reader;
struct body_writer;

/* A title's row on the status page. */
struct title_entry {
	struct stat status;
	/* Held, or NULL if the catalogue does not have it. */
	struct title *title;
	const char *note;
	/* Negative if it is not known. */
	int64_t duration_ns;
};

/* Those marked as optional may be NULL. */
struct title_source {
	/*
	 * Gives @item the title of its path. Returns 0 or -errno, and -ENOENT passes to the next
	 * source. If it sets @why, -EAGAIN means "not now" and -EINVAL blames the query.
	 */
	int (*open)(struct play_item *item, const struct query *query, struct error_text *why);
	/* Returns whether it has such a title. It loads no index. */
	bool (*look_up)(const char *path, struct title_entry *entry);

	/* These run under playbacks_lock. The first has a playback serve @item, or sets errno. */
	bool (*attach)(struct playback *playback, const struct play_item *item);
	/* Optional. Reserves for all of a new @group or none. */
	struct denial (*admit)(struct playbacks *others, struct playback **group, size_t count);
	/* Optional. Adds to the playback's row in the status. */
	void (*describe)(const struct playback *playback, struct json_object *row);
	/* These also run for a playback that has left the list. The first notes misses and revocation. */
	void (*watch)(struct playback *playback);
	bool (*is_reserved)(const struct playback *playback, struct error_text *cause);
	void (*detach)(struct playback *playback);

	/* Optional, for a response. If the first refuses, it has answered, with @result. */
	bool (*begin)(struct request *request, struct body_writer *writer, enum MHD_Result *result);
	void (*add_headers)(const struct body_writer *writer, struct MHD_Response *response);
	void (*end)(struct body_writer *writer);

	/* These return false if the writer has ended. The first waits until the bytes may be read. */
	bool (*await)(struct body_writer *writer, uint64_t start, uint64_t end);
	/* Optional. Lowers @end to what can be sent from @start without a further wait. */
	bool (*limit)(struct body_writer *writer, uint64_t start, uint64_t *end);
	/*
	 * Sets how much of a layered title's next fragment is read. It is asked while the fragment
	 * before is being sent, and again when this one @is_due.
	 */
	bool (*choose_prefix)(struct fragment_reader *reader, bool is_due);
};

extern const struct title_source file_source;

/* It is the first source to be asked for a name. NULL comes after the last. */
static inline const struct title_source *source_after(const struct title_source *source)
{
	return source == &file_source && extension ? extension->source : NULL;
}

#endif
