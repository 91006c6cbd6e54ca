/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Finding a file takes a seek of its own when its inode is not in memory. The event loop must not
 * wait for those of every segment, so threads look the next ones up beforehand.
 */
#ifndef STEADY_FOLLOW_LOOKUP_AHEAD_H
#define STEADY_FOLLOW_LOOKUP_AHEAD_H

#include <stdbool.h>

#include "shared/util/alloc.h"

/* Whether finding @path, or that there is no such file, would wait for no disk. */
bool lookup_is_cached(const char *path);

/* Takes @paths over. It does nothing while too many are being looked up. */
void lookup_ahead(struct words *paths);

/*
 * Has this thread's reads go before other best effort, if it has the right to ask for that. The
 * second call undoes it with what the first has returned.
 */
int io_hurry(void);
void io_relax(int former);

#endif
