/* SPDX-License-Identifier: GPL-2.0 */
/* Titles that are files in the root, each played under a stream of the kernel. */
#ifndef STEADY_SERVE_FILE_SOURCE_H
#define STEADY_SERVE_FILE_SOURCE_H

#include "src/steady-serve/extension.h"
#include "src/steady-serve/title_source.h"

extern const struct title_source file_source;

/* It is the first source to be asked for a name. NULL comes after the last. */
static inline const struct title_source *source_after(const struct title_source *source)
{
	return source == &file_source && extension ? extension->source : NULL;
}

#endif
