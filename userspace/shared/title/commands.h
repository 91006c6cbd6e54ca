/* SPDX-License-Identifier: GPL-2.0 */
/* What the commands for media files share. */
#ifndef STEADY_TITLE_COMMANDS_H
#define STEADY_TITLE_COMMANDS_H

#include "lib/media/index.h"
#include "shared/util/object.h"
#include "shared/util/report.h"

/* Opens a regular file for reading. */
enum exit_status title_open(const char *path, int *fd);

/* Finds the file's index, unless it is to be @fresh, or else makes one and sets @is_new. */
enum exit_status title_index(const struct index_home *home, bool fresh, struct steady_index **index,
			     bool *is_new);

struct json_object *title_describe(const char *path, const struct steady_index *index);

/* Prints that for people, or as JSON, and drops the reference. */
enum exit_status title_print(struct json_object *title, bool as_json);

/* A file and its index, which says whether it is layered. */
struct copy_side {
	int fd;
	const char *path;
	const struct steady_index *index;
};

/* Makes the file of @to, with all of its space in as few extents as can be had. */
enum exit_status copy_create(struct copy_side *to, mode_t mode);

/* Makes it so, and fills it. */
enum exit_status copy_title(const struct copy_side *from, struct copy_side *to);

/* Gives it its name, which must be free. */
enum exit_status copy_publish(const struct copy_side *to);

/* Reports that it could not be written. */
enum exit_status copy_fail(const struct copy_side *to, int error);

#endif
