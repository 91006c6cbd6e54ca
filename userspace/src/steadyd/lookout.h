/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYD_LOOKOUT_H
#define STEADY_STEADYD_LOOKOUT_H

#include "shared/util/alloc.h"

/*
 * Tells the follower which processes have opened something on these file systems, in
 * place of the last ones. No open waits for that, and no mount is kept busy.
 */
void lookout_watch(const struct words *mount_points);

#endif
