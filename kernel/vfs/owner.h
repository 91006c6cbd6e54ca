/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_VFS_OWNER_H
#define STEADY_VFS_OWNER_H

#include "core/stream_parts.h"
#include "vfs/stream_file.h"

/* Fills in the process @owner_pid, or the caller for 0. Put @owner even after a failure. */
int steady_owner_init(struct steady_owner *owner, pid_t owner_pid);
void steady_owner_copy(struct steady_owner *to, const struct steady_owner *from);
void steady_owner_put(struct steady_owner *owner);

/* Lets go of the cgroup alone. A stream keeps the pid until it is freed. */
void steady_owner_put_memcg(struct steady_owner *owner);

/* Gives @target the number that it has in a named owner. -ESRCH, and -1, if it has none. */
int steady_owner_find(const struct steady_owner *owner, struct steady_stream_file *target);

void steady_owner_set_file(struct steady_owner *owner, const struct steady_stream_file *target);

#endif
