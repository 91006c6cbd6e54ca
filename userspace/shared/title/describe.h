/* SPDX-License-Identifier: GPL-2.0 */
/* What the commands for media files share. */
#ifndef STEADY_TITLE_DESCRIBE_H
#define STEADY_TITLE_DESCRIBE_H

#include "shared/util/object.h"
#include "shared/util/report.h"
#include "lib/media/index.h"

/* Opens a regular file for reading. */
enum exit_status title_open(const char *path, int *fd);

/* Finds the file's index, unless it is to be @fresh, or else makes one and sets @is_new. */
enum exit_status title_index(const struct index_home *home, bool fresh, struct steady_index **index,
			     bool *is_new);

struct json_object *title_describe(const char *path, const struct steady_index *index);

/* Prints that for people, or as JSON, and drops the reference. */
enum exit_status title_print(struct json_object *title, bool as_json);

#endif
