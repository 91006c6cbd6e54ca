/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_SCHED_CYCLE_H
#define STEADY_SCHED_CYCLE_H

#include <linux/list.h>
#include <linux/workqueue.h>

/**
 * struct steady_cycle - the streams' schedule; it runs while there are any
 * @tick: begins cycles, follows readers that may have jumped, notices misses
 * @start_ns: when this cycle's sweep was planned
 * @end_ns: when the cycle ends
 * @length_ns: its nominal length
 * @review_ns: when the order of the sweep is next looked at
 * @pace_ns: the time from @start_ns in which the sweep should be done
 * @work_ns: the predicted time of the whole sweep
 * @left_ns: that of its rest
 * @prompt_left_ns: what the prompt lane may take when there is no spare time
 * @streams: how many the sweep has
 * @rests: how many read streams it has not
 * @waiting: streams whose turn has not begun, in the order of the sweep
 * @resting: read streams with no turn, that have yet to let go of what has been played
 * @serving: streams in their turn
 * @extras: streams with IO to do outside a turn, mostly by arrival
 * @watched: streams whose reader may be about to show up elsewhere
 * @strays: streams whose reader has left its schedule
 * @stalled: streams that have missed, and are still waiting
 * @read_early_ns: see steady_track_read_early_ns(); as the last cycle ended
 * @wanted_until_ns: until then, best effort is taken to want all the time that it can get
 * @stream_ns: disk time that streams have used in this cycle
 * @best_effort_ns: and all other IO
 * @starts_ns: the part of @stream_ns that filled the buffers of newcomers, outside turns
 * @last_starts_ns: the same, of the last cycle
 * @count: cycles completed
 * @misses: of all streams
 * @slack_last_ns: of the last cycle
 * @slack_least_ns: of any cycle
 * @stream_total_ns: the sum of @stream_ns over earlier cycles
 * @best_effort_total_ns: and of @best_effort_ns
 */
struct steady_cycle {
	struct delayed_work tick;
	u64 start_ns;
	u64 end_ns;
	u64 length_ns;
	u64 review_ns;
	u64 pace_ns;
	u64 work_ns;
	u64 left_ns;
	u64 prompt_left_ns;
	unsigned int streams;
	unsigned int rests;
	struct list_head waiting;
	struct list_head resting;
	struct list_head serving;
	struct list_head extras;
	struct list_head watched;
	struct list_head strays;
	struct list_head stalled;
	u64 read_early_ns;
	u64 wanted_until_ns;
	u64 stream_ns;
	u64 best_effort_ns;
	u64 starts_ns;
	u64 last_starts_ns;
	u64 count;
	u64 misses;
	s64 slack_last_ns;
	s64 slack_least_ns;
	u64 stream_total_ns;
	u64 best_effort_total_ns;
};

/*
 * For whose sake a sweep may end late, beyond what the next cycle has unreserved;
 * each is that many eighths of the reserved time. Slack makes up for it later. Each
 * also stops further short of a stream's deadline than the next, to leave it room.
 */
enum steady_lag {
	STEADY_LAG_NONE		= 0,
	STEADY_LAG_OWED		= 2,	/* the best-effort share, the journal, a newcomer's buffer */
	STEADY_LAG_FIRST	= 5,	/* its first bytes, and the part of that which is urgent */
	STEADY_LAG_MAX		= 6,	/* that part, while the head is there */
};

struct steady_disk;
struct steady_stream;

void steady_cycle_init(struct steady_cycle *cycle);

/* To be called before a disk's first stream is added. Needs both of the disk's locks. */
void steady_cycle_start(struct steady_disk *disk, u64 now);

/* To be called when the disk's books have changed. Likewise. */
void steady_cycle_adjust(struct steady_disk *disk, u64 now);

/* Begins turns and wakes feeders, so that the next few streams have IO queued. */
void steady_cycle_feed(struct steady_disk *disk, u64 now);

/* The stream of @serving or @extras that has a request, or is about to; or NULL. */
struct steady_stream *steady_cycle_next(struct list_head *streams, u64 now);

/* Whether a stream in its turn cannot wait for the pace. */
bool steady_cycle_is_pressed(const struct steady_cycle *cycle);

/* Whether one is about to run dry, having only just started. */
bool steady_cycle_is_urgent(const struct steady_cycle *cycle);

/* How long the sweep could pause with no stream's deadline at risk. */
s64 steady_cycle_spare_ns(struct steady_disk *disk, enum steady_lag lag, u64 now);

/* Whether there is time now for a new reader's first bytes, and the urgent part of its buffer. */
bool steady_cycle_can_start(struct steady_disk *disk, u64 now);

/* How far the sweep is ahead of its pace; negative if behind. */
s64 steady_cycle_ahead_ns(const struct steady_cycle *cycle, u64 now);

/* How far ahead the sweep gets in one round. */
s64 steady_cycle_slice_ns(const struct steady_cycle *cycle);

#endif
