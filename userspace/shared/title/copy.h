/* SPDX-License-Identifier: GPL-2.0 */
/* Copying a title into a new file, which has no name until it is whole. */
#ifndef STEADY_TITLE_COPY_H
#define STEADY_TITLE_COPY_H

#include "shared/util/report.h"
#include "lib/media/index.h"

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
