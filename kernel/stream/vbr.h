/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STREAM_VBR_H
#define STEADY_STREAM_VBR_H

#include <linux/list.h>

#include "model/demand_table.h"

/**
 * struct steady_track - a reader and its schedule
 * @schedule: never changes, and is freed when the stream is closed
 * @booking: a copy of the one in the books
 * @standing: as its program is told
 * @readmissions: likewise
 * @node: in the cycle's strays, while it waits to be admitted again
 * @seen: the reader's position when it was last looked at
 * @moved_ns: when that was last found changed
 * @reader_ns: the time in the schedule that the reader had come to
 */
struct steady_track {
	struct steady_schedule schedule;
	struct steady_booking booking;
	enum steady_standing standing;
	u32 readmissions;
	struct list_head node;
	u64 seen;
	u64 moved_ns;
	u64 reader_ns;
};

struct steady_disk;
struct steady_sieve;
struct steady_stream;

/* These need the disk's lock. All but the first two are only for a stream with a schedule. */

/* Whether the stream's turns follow a schedule. */
bool steady_track_leads(const struct steady_stream *stream);

/* The disk time of what the disk's schedules have read before their periods needed it. */
u64 steady_track_read_early_ns(const struct steady_disk *disk);

/* The reader's position has been updated. If it has @jumped, the schedule must move. */
void steady_track_follow(struct steady_stream *stream, bool jumped, u64 now);

/* A cycle begins. */
void steady_track_renew(struct steady_stream *stream, u64 now);

/* Where the reader will be @time_ns after it was last followed. */
u64 steady_track_offset(const struct steady_stream *stream, u64 time_ns);

/* How long a reader that is at @position at @time_ns can go on with data up to @end. */
u64 steady_track_lasts_ns(const struct steady_stream *stream, u64 position, u64 time_ns, u64 end);

/* These take steady_admission_mutex. */

/* Admits the first of the disk's strays again, or notes that it has paused. */
void steady_track_readmit(struct steady_disk *disk);

/* Moves the schedule to @offset. Fills @verdict and returns 0, or the errno of its refusal. */
int steady_track_seek(struct steady_stream *stream, u64 offset, struct steady_verdict *verdict);

/*
 * The books have taken @schedule, from @position in @sieve on. Gives both to the stream,
 * and leaves its old schedule in @schedule. Needs the mutex, and not the disk's lock.
 */
void steady_track_replace(struct steady_stream *stream, struct steady_schedule *schedule,
			  const struct steady_sieve *sieve, u64 position);

#endif
