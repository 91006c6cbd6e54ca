/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_UTIL_DOCUMENT_H
#define STEADY_UTIL_DOCUMENT_H

#include "shared/util/object.h"
#include "shared/util/report.h"

/* A document is a file with one JSON object that names its format and version. */

#define DOCUMENT_BYTES_MAX (256 * 1024)

struct document_format {
	const char *name;
	unsigned int version;
};

struct json_object *document_new(const struct document_format *format);

/* Whether it names that format and version. */
bool document_check(struct json_object *document, const struct document_format *format,
		    struct error_text *why);

/* Returns 0 or -errno; -EBADMSG comes with a reason. */
int document_read(const char *path, const struct document_format *format,
		  struct json_object **document, struct error_text *why);

/* Replaces @path, making its directories. A crash leaves the old file or the new. */
int document_write(const char *path, struct json_object *document);

/* Removes @path for good, if it is there. Returns 0 or -errno. */
int document_remove(const char *path);

/* Renames a damaged @what, and says so. Returns 0 or -errno. */
int document_set_aside(const char *path, const char *what);

/* Makes the directories that lead to @path. Returns 0 or -errno. */
int make_parents(const char *path);

#endif
