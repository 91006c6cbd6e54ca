/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SCHED_CYCLE_H
#define STEADY_SCHED_CYCLE_H

#include "core/stream.h"

#define STEADY_TICK_NS	(20 * NSEC_PER_MSEC)

void steady_cycle_init(struct steady_cycle *cycle);

/* These need both of the disk's locks. */

/* To be called before a disk's first stream is added. */
void steady_cycle_start(struct steady_disk *disk, u64 now);

/* To be called when the disk's admission state has changed. */
void steady_cycle_adjust(struct steady_disk *disk, u64 now);

void steady_cycle_begin(struct steady_disk *disk, u64 now);
void steady_cycle_end(struct steady_disk *disk, u64 read_early_ns, u64 now);

/* The rest need the spinlock. */

/* Counts the misses of the streams that wait for the disk. */
void steady_cycle_check_deadlines(struct steady_cycle *cycle, u64 now);

/* Has the next tick come in time for the end of the cycle. */
void steady_cycle_arm_tick(struct steady_disk *disk, u64 now);

/* Looks after the disk's health, the resting streams and the order of the sweep. */
void steady_cycle_tick(struct steady_disk *disk, u64 now);

/* Has the stream's ->watch() called at every tick, since its reader may show up elsewhere. */
void steady_cycle_watch(struct steady_stream *stream, u64 until_ns);

/* Begins turns and wakes workers, so that the next few streams have IO queued. */
void steady_cycle_advance(struct steady_disk *disk, u64 now);

/* The stream of @serving or @in_slack that has a request, or is about to; or NULL. */
struct steady_stream *steady_cycle_next(struct list_head *streams, u64 now);

#endif
