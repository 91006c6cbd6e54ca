/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_CORE_REQUEST_H
#define STEADY_CORE_REQUEST_H

#include <linux/blk-mq.h>
#include <linux/ioprio.h>

#include "model/lane.h"

struct steady_stream;
struct steady_task;

static inline bool steady_rq_is_read(const struct request *rq)
{
	return req_op(rq) == REQ_OP_READ;
}

static inline bool steady_rq_can_be_favoured(struct request *rq)
{
	return steady_rq_is_read(rq) && IOPRIO_PRIO_CLASS(req_get_ioprio(rq)) != IOPRIO_CLASS_IDLE;
}

#define STEADY_RQ_COST_BITS	20
#define STEADY_RQ_PARTY_BITS	4

/**
 * struct steady_rq - what steady keeps in a request's elevator data
 * @stream: the owner if @of_stream; holds a reference
 * @task: the owner otherwise, or NULL
 * @cost_us: the predicted disk time, while in flight
 * @lane: an &enum steady_lane; before it is inserted, its IO owner's, or none for writeback
 * @party: whose it is within best effort; see party.c
 * @of_stream: which kind of owner it has
 * @in_flight: it has been dispatched
 * @generation: see &struct steady_inflight
 * @sequential: its task sent it promptly, to continue its last request
 * @resumes: it is a write that continued the last request, but the disk had come to rest
 * @favoured: it goes before other light requests
 * @bytes: its size, which the request itself has lost by the time it is finished; that of a
 *	huge discard is cut short
 */
struct steady_rq {
	union {
		struct steady_stream *stream;
		struct steady_task *task;
	};
	u32 cost_us:STEADY_RQ_COST_BITS;
	u32 lane:3;
	u32 party:STEADY_RQ_PARTY_BITS;
	u32 of_stream:1;
	u32 in_flight:1;
	u32 generation:1;
	u32 sequential:1;
	u32 resumes:1;
	u32 favoured:1;
	u32 bytes:31;
};

static inline struct steady_rq *steady_rq(struct request *rq)
{
	/* steady has no io_cq, so all of rq->elv is its own. */
	BUILD_BUG_ON(sizeof(struct steady_rq) > sizeof(rq->elv));
	return (struct steady_rq *)&rq->elv;
}

/**
 * struct steady_completion - what is left of a request that the disk no longer has
 * @state: what steady kept in it
 * @sector: where it was on the disk
 * @op: what it did
 * @time_ns: when it ended, which may be a while before it is counted
 */
struct steady_completion {
	struct steady_rq state;
	sector_t sector;
	enum req_op op;
	u64 time_ns;
};

static inline sector_t steady_rq_end(const struct request *rq)
{
	return blk_rq_pos(rq) + blk_rq_sectors(rq);
}

static inline struct request *steady_rq_first(const struct list_head *list)
{
	return list_empty(list) ? NULL : list_first_entry(list, struct request, queuelist);
}

#endif
