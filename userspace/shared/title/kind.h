/* SPDX-License-Identifier: GPL-2.0 */
/* What a file's name says of it. */
#ifndef STEADY_TITLE_KIND_H
#define STEADY_TITLE_KIND_H

#include <stdbool.h>

struct kind {
	const char *suffix, *type;
	enum {
		KIND_UNKNOWN,
		KIND_MEDIA,
		KIND_OTHER
	} nature;
};

/* That of a layered title is that of the file that it was made of. */
const struct kind *kind_of(const char *path);

#endif
