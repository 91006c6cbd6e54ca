/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What is offered for all kinds of stream.
 */
#ifndef STEADY_STREAM_API_H
#define STEADY_STREAM_API_H

#include "core/stream.h"

/* ---- worker.c ---- */

void steady_worker_init(struct steady_stream *stream);

/* For the worker, under the disk's lock. */

/* Whether it should work on the stream's present file. If not, it has been woken again. */
bool steady_worker_may_work(const struct steady_stream *stream);

/* It has taken or ended a chunk, or found none: lets the cycle go on. */
void steady_worker_update(struct steady_stream *stream, u64 now);

/* ---- usage.c ---- */

/* The program has taken or given @bytes more. Needs the disk's lock. */
void steady_usage_add(struct steady_stream *stream, u64 bytes, u64 now);

/* ---- blocker.c ---- */

/* Both need the disk's lock. */

/* Looks what holds the streams' programs up, hurries that, and counts misses. */
void steady_blockers_tick(struct steady_disk *disk, u64 now);

/* Whether a stream waits behind @rq, which @sender has made, and pays for hurrying it. */
bool steady_blocker_claim(struct steady_disk *disk, struct request *rq,
			  const struct task_struct *sender, u64 now);

/* ---- favour.c ---- */

/* Both need the disk's lock. */

/* Whether a favoured @rq can go with streams' first bytes. */
bool steady_favour_may_go_first(const struct steady_disk *disk, struct request *rq);

/* Moves best effort's reads of @mapping forward: to the startup lane if they are to go first. */
void steady_favour_queued(struct steady_disk *disk, const struct address_space *mapping,
			  bool is_first, u64 now);

/* ---- classify.c ---- */

/* Notes whose @rq is, while we are still in the context that made it. Takes the disk's lock. */
void steady_classify_prepare(struct steady_disk *disk, struct request *rq);

/* The rest need the disk's lock. */

/* Whether the current task's @bio would become a best-effort request. */
bool steady_classify_is_best_effort(struct steady_disk *disk, struct bio *bio);

/* Queues a new request where it belongs, or merges it away and puts it on @gone. */
void steady_classify_request(struct steady_disk *disk, struct request *rq, bool at_head,
			     struct list_head *gone, u64 now);

/* ---- depth.c ---- */

int steady_depth_init(void);

/* To be called when @hctx gets its tags, and when their number changes. */
void steady_depth_update(struct steady_disk *disk);

/* The shallow depth for a request of the current task, or 0 for no limit. */
unsigned int steady_depth_limit(struct steady_disk *disk, blk_opf_t opf);

/* ---- kinds.c ---- */

/*
 * A stream that is all zero but for its operations and the pointers to its kind's state; or NULL.
 */
struct steady_stream *steady_stream_alloc(bool writes, bool direct, bool is_secondary);

/* Sets that state up, once the stream has its disk, its account and its owner. */
void steady_stream_init_kind(struct steady_stream *stream);

#endif
