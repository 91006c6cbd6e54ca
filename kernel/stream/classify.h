/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STREAM_CLASSIFY_H
#define STEADY_STREAM_CLASSIFY_H

#include "core/request.h"

struct steady_disk;

/* Notes whose @rq is, while we are still in the context that made it. Takes the disk's lock. */
void steady_classify_prepare(struct steady_disk *disk, struct request *rq);

/* The rest need the disk's lock. */

/* Whether the current task's @bio would become a best-effort request. */
bool steady_classify_is_best_effort(struct steady_disk *disk, struct bio *bio);

/* Queues a new request where it belongs, or merges it away and puts it on @gone. */
void steady_classify_request(struct steady_disk *disk, struct request *rq, bool at_head,
			     struct list_head *gone, u64 now);

#endif
