/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_COMMON_MEMORY_H
#define STEADY_COMMON_MEMORY_H

#include <stdlib.h>

/* For small things, without which a command or a worker cannot go on: these end the program. */

_Noreturn void memory_exhausted(void);

char *memory_copy_text(const char *text);
__attribute__((format(printf, 1, 2))) char *memory_format(const char *format, ...);

/* @items starts out NULL, and is for free(). */
#define APPEND(items, count, item)                                              \
	do {                                                                    \
		(items) = reallocarray((items), (count) + 1, sizeof(*(items))); \
		if (!(items))                                                   \
			memory_exhausted();                                     \
		(items)[(count)++] = (item);                                    \
	} while (0)

#endif
