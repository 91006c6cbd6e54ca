/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_BLOCK_OBSTACLE_H
#define STEADY_BLOCK_OBSTACLE_H

#include <limits.h>
#include <stdbool.h>

#include "shared/util/report.h"

enum obstacle_kind {
	OBSTACLE_NONE,
	/* Something could not be read. */
	OBSTACLE_ERROR,
	OBSTACLE_DENIED,
	/* It was read, and cannot carry streams. */
	OBSTACLE_FILE_SYSTEM,
	OBSTACLE_DEVICE,
	/* A disk under it has been removed. */
	OBSTACLE_GONE,
};

/* Why a path or a device cannot be followed to its disks, as a sentence for the user. */
struct obstacle {
	enum obstacle_kind kind;
	char text[PATH_MAX];
};

/* Both return false, so that a search can end with them. */
__attribute__((format(printf, 3, 4))) bool
obstacle_set(struct obstacle *obstacle, enum obstacle_kind kind, const char *format, ...);
/* Appends the text of @error, an errno of either sign. */
__attribute__((format(printf, 3, 4))) bool obstacle_set_errno(struct obstacle *obstacle, int error,
							      const char *format, ...);

enum exit_status obstacle_report(const struct obstacle *obstacle);

#endif
