/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Where a media file's index is kept. */
#ifndef STEADY_MEDIA_SIDECAR_H
#define STEADY_MEDIA_SIDECAR_H

#include <limits.h>
#include <stdbool.h>

#define INDEX_SUFFIX ".steady-index"
#define LAYERED_SUFFIX ".steady"
/* The layout of a striped title, which stands in its place. */
#define STRIPE_SUFFIX ".steady-stripes"
#define INDEX_SYSTEM_CACHE "/var/cache/steady/index"

/* In the order in which they are looked at. */
enum sidecar_place {
	SIDECAR_BESIDE,
	/* The one that is named, or else the user's own. */
	SIDECAR_CACHE,
	SIDECAR_SYSTEM,
	SIDECAR_PLACES,
};

struct index_home {
	/* The open media file, and its name. */
	int fd;
	const char *path;
	/* Or NULL. */
	const char *cache;
};

/* False if the file can have no index there. */
bool steady_sidecar_path(const struct index_home *home, enum sidecar_place place,
			 char path[PATH_MAX]);

/* Opens a regular file that is no symbolic link. May be -errno. */
int steady_sidecar_open(const struct index_home *home, enum sidecar_place place);

#endif
