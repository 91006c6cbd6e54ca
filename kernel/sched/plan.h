/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SCHED_PLAN_H
#define STEADY_SCHED_PLAN_H

#include "core/stream.h"

/* Adds @bytes to the stream's next turn. Needs the disk's lock. */
static inline void steady_plan_add_bytes(struct steady_stream *stream, u64 bytes)
{
	stream->plan.earned += bytes;
}

/* The stream's next IO is likely to be at @sector. Needs the disk's lock. */
static inline void steady_plan_set_sector(struct steady_stream *stream, sector_t sector)
{
	stream->plan.sector = sector;
}

/* Its next turn comes within @wait cycles. Needs the disk's lock. */
static inline void steady_plan_set_wait(struct steady_stream *stream, unsigned int wait)
{
	stream->plan.wait = wait;
}

/* Fills the waiting and resting lists of a cycle that begins. Needs both of the disk's locks. */
void steady_plan_sweep(struct steady_disk *disk, u64 now);

/* The streams' costs have changed under a sweep. Needs the disk's lock. */
void steady_plan_reprice(struct steady_cycle *cycle, u64 now);

/* Brings forward the turns that are coming near their deadlines. Needs the disk's lock. */
void steady_plan_review(struct steady_cycle *cycle, u64 now);

#endif
