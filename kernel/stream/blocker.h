/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STREAM_BLOCKER_H
#define STEADY_STREAM_BLOCKER_H

#include "core/stream.h"

/* Both need the disk's lock. */

/* Looks what holds the streams' programs up, hurries that, and counts misses. */
void steady_blockers_tick(struct steady_disk *disk, u64 now);

/* Whether a stream waits behind @rq, which @sender has made, and pays for hurrying it. */
bool steady_blocker_claim(struct steady_disk *disk, struct request *rq,
			  const struct task_struct *sender, u64 now);

#endif
