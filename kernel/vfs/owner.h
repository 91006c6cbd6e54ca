/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_VFS_OWNER_H
#define STEADY_VFS_OWNER_H

#include "core/stream_parts.h"
#include "vfs/stream_file.h"

/* Fills in the process @owner, or the caller for 0. Put @origin even after a failure. */
int steady_origin_init(struct steady_origin *origin, pid_t owner);
void steady_origin_copy(struct steady_origin *to, const struct steady_origin *from);
void steady_origin_put(struct steady_origin *origin);

/* Lets go of the cgroup alone. A stream keeps the pid until it is freed. */
void steady_origin_put_memcg(struct steady_origin *origin);

/* Gives @target the number that it has in a named owner. -ESRCH, and -1, if it has none. */
int steady_origin_find(const struct steady_origin *origin, struct steady_target *target);

void steady_origin_aim(struct steady_origin *origin, const struct steady_target *target);

#endif
