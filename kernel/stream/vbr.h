/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STREAM_VBR_H
#define STEADY_STREAM_VBR_H

#include "core/stream.h"

/**
 * struct steady_vbr - a reader and its schedule
 * @schedule: never changes, and is freed when the stream is closed
 * @standing: as its program is told
 * @readmissions: likewise
 * @seen: the reader's position when it was last looked at
 * @moved_ns: when that was last found changed
 * @reader_ns: the time in the schedule that the reader had come to
 */
struct steady_vbr {
	struct steady_schedule schedule;
	enum steady_standing standing;
	u32 readmissions;
	u64 seen;
	u64 moved_ns;
	u64 reader_ns;
};

/* All need the disk's lock, and are only for a stream with a schedule. */

/* The reader's position has been updated. If it has @jumped, the schedule must move. */
void steady_vbr_follow(struct steady_stream *stream, bool jumped, u64 now);

/* A cycle begins. */
void steady_vbr_renew(struct steady_stream *stream, u64 now);

/* Where the reader will be @time_ns after it was last followed. */
u64 steady_vbr_offset(const struct steady_stream *stream, u64 time_ns);

/* How long a reader that is at @position at @time_ns can go on with data up to @end. */
u64 steady_vbr_lasts_ns(const struct steady_stream *stream, u64 position, u64 time_ns, u64 end);

/* Its schedule has been judged again, from @offset on. */
void steady_vbr_set_standing(struct steady_stream *stream, enum steady_standing standing,
			     u64 offset);

#endif
