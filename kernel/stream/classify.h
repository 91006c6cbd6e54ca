/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STREAM_CLASSIFY_H
#define STEADY_STREAM_CLASSIFY_H

#include "core/request.h"

struct steady_disk;

/* Notes whose @rq is, while we are still in the context that made it. Takes the disk's lock. */
void steady_sort_mark(struct steady_disk *disk, struct request *rq);

/* Whether IO of @opf from the current task is a journal's, or something a journal waits for. */
bool steady_sort_is_journal(blk_opf_t opf);

/* The rest need the disk's lock. */

/* Whether the current task's @bio would become a best-effort request. */
bool steady_sort_is_best_effort(struct steady_disk *disk, struct bio *bio);

/* Queues @rq, which is in no lane, in the prompt one. */
void steady_sort_prompt(struct steady_disk *disk, struct request *rq, u64 now);

/* Queues a new request where it belongs, or merges it away and puts it on @gone. */
void steady_sort_request(struct steady_disk *disk, struct request *rq, bool at_head,
			 struct list_head *gone, u64 now);

#endif
