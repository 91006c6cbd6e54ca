/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYD_OPEN_WATCH_H
#define STEADY_STEADYD_OPEN_WATCH_H

#include "shared/util/alloc.h"

/*
 * Tells the follower which processes have opened something on these file systems, in
 * place of the last ones. No open waits for that, and no mount is kept busy.
 */
void open_watch_set(const struct words *mount_points);

#endif
