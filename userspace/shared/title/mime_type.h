/* SPDX-License-Identifier: GPL-2.0 */
/* What a file's name says of it. */
#ifndef STEADY_TITLE_MIME_TYPE_H
#define STEADY_TITLE_MIME_TYPE_H

#include <stdbool.h>

struct mime_type {
	const char *suffix, *type;
	enum {
		MIME_UNKNOWN,
		MIME_MEDIA,
		MIME_OTHER
	} nature;
};

/* That of a layered title is that of the file that it was made of. */
const struct mime_type *mime_type_of(const char *path);

#endif
