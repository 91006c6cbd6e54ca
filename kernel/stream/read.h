/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Streams that read ahead: what each of their files offers.
 */
#ifndef STEADY_STREAM_READ_H
#define STEADY_STREAM_READ_H

#include <linux/sizes.h>

#include "core/stream.h"
#include "vfs/api.h"

/* ---- slots.c ---- */

/**
 * struct steady_slots - a schedule as a program gives it
 * @address: of its slots
 * @slot_ns: the length of each
 * @count: how many there are
 */
struct steady_slots {
	u64 address;
	u64 slot_ns;
	u64 count;
};

/* Whether the three fields of a schedule are within their limits; an errno if not. */
int steady_slots_check(struct steady_slots call);

/* Reads the caller's slots into @schedule, which must be freed even if this fails. */
int steady_slots_load(struct steady_schedule *schedule, struct steady_slots call);

void steady_slots_free(struct steady_schedule *schedule);

/* ---- runs.c ---- */

/*
 * Fills an empty @ranges from a program's array, if it has given one. Free it even after an error.
 */
int steady_runs_load(struct steady_range_map *ranges, u64 address, u64 count);

/* A copy of a range map has the same runs, which last until each holder has freed them. */
void steady_runs_hold(const struct steady_range_map *ranges);
void steady_runs_free(const struct steady_range_map *ranges);

/* ---- vbr.c ---- */

/**
 * struct steady_vbr - a reader and its schedule
 * @schedule: changes only in a replan, and is freed when the stream is closed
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

/* ---- window.c ---- */

/* The worker reads this much at a time. */
#define STEADY_CHUNK_BYTES	SZ_512K

/**
 * struct steady_read_deadline - what a read stream's deadlines follow from; see read_deadline.c
 * @since_ns: a time at which the reader was seen
 * @position: where it was then
 * @promised_ns: what its last turn read lasts a reader that keeps to its rate until then
 * @secondaries_ns: when the other disks of a stack must have done their part; they read it unlocked
 * @dry: the reader was at the end of its buffer when this cycle began
 * @has_stalled: it has missed or run dry since the disk fell behind
 */
struct steady_read_deadline {
	u64 since_ns;
	u64 position;
	u64 promised_ns;
	u64 secondaries_ns;
	bool dry;
	bool has_stalled;
};

/**
 * struct steady_window - how far a read stream has been read ahead
 * @ra_end: the file has been read, or asked for, from the reader up to here
 * @first_end: the first bytes of its last start reach up to here
 * @urgent_end: and what it needs until the end of the next cycle, up to here
 * @starts: how often it may still jump and be served at once
 * @starved: its last start was put off, or its last IO had no memory
 * @filled: it has had all that it needs since it last jumped
 * @has_gaps: its buffer may hold pages that lie between its runs
 * @has_started: its first start is over, or has been cut short by another
 * @buffer: the folios that it holds
 * @deadline: when its reader would run dry
 */
struct steady_window {
	u64 ra_end;
	u64 first_end;
	u64 urgent_end;
	unsigned int starts;
	bool starved;
	bool filled;
	bool has_gaps;
	bool has_started;
	struct steady_buffer buffer;
	struct steady_read_deadline deadline;
};

/* All need the disk's lock. */

/* What is reserved for the reader to take in @time_ns. */
u64 steady_window_bytes_needed(const struct steady_stream *stream, u64 time_ns);

/* What the end of a read is rounded to. A run may end inside a page, and the next lie far away. */
static inline u64 steady_window_grain(const struct steady_stream *stream)
{
	return stream->ranges.count ? STEADY_RUN_ALIGN : PAGE_SIZE;
}

/* What is read beyond the reader's need. After a burst, that would cost a seek of its own. */
u64 steady_window_edge(const struct steady_stream *stream);

/* How far beyond the reader the buffer may reach. */
u64 steady_window_bytes(const struct steady_stream *stream);

/* The size of the IO with which the stream starts. */
u64 steady_window_first_bytes(const struct steady_stream *stream);

/* The size of the stream's requests that have not completed, on all of its disks. */
u64 steady_window_pending(const struct steady_stream *stream);

/* The offset up to which the reader's data is in memory. */
u64 steady_window_ready(const struct steady_stream *stream);

/* The disk time of what the disk's schedules have read before their periods needed it. */
u64 steady_window_read_early_ns(const struct steady_disk *disk);

/* ---- read_position.c ---- */

/**
 * struct steady_reader - the program that reads a stream, as far as we can see it
 * @size: the file's size
 * @furthest: the highest position that it has had since it last jumped
 * @seen: the open file's read-ahead state when its position was last set
 * @called_ns: when the end of its last call was last found changed, or 0
 * @fault_start: the last read that the owner's process made far from the buffer
 * @fault_end: where that ended, or 0
 * @overrun_end: how far it has read for itself beyond the buffer
 * @foreign_end: where the last other read of the file ended
 * @seek_start: reads from here on may be its first after a jump
 * @seek_end: and up to here
 * @seeks_left: how many more such reads are served at once in this cycle
 * @contended: best effort may hold reads of the file
 * @setup: what we have changed in the open file
 *
 * For a stream that follows a viewing:
 * @viewed: that viewing's position
 * @has_skipped: it has moved there without reading, since we last looked
 * @base: the position at which the file that it reads begins
 * @series_end: the position at which its last file ends, or 0 if it has only one
 * @series: where its files have lain on this leg's disk; under the disk's mutex
 */
struct steady_reader {
	u64 size;
	u64 furthest;
	struct steady_read_mark seen;
	u64 called_ns;
	u64 fault_start;
	u64 fault_end;
	u64 overrun_end;
	u64 foreign_end;
	u64 seek_start;
	u64 seek_end;
	unsigned int seeks_left;
	bool contended;
	struct steady_read_setup setup;

	u64 viewed;
	bool has_skipped;
	u64 base;
	u64 series_end;
	struct steady_series_layout series;
};

/* Starts afresh on the stream's file. Needs the disk's lock. */
void steady_reader_reset(struct steady_stream *stream);

/* Forgets the positions that it has noted, for a stream that has other runs. Likewise. */
void steady_reader_set_ranges(struct steady_stream *stream);

/* Set the open file up for a stream, and put it back. Not under the disk's lock. */
void steady_reader_prepare(struct steady_stream *stream);
void steady_reader_restore(struct steady_stream *stream);

/* The rest need the disk's lock. */
void steady_reader_renew(struct steady_reader *reader);

/* Stops following it at every tick. */
void steady_reader_unwatch(struct steady_stream *stream);

/* Updates the position and the size, and returns whether the reader has jumped. */
bool steady_reader_follow(struct steady_stream *stream, u64 now);

/* Gives @rq, which no worker sent, to a stream that needs it. False if none does. */
bool steady_reader_adopt(struct steady_disk *disk, struct request *rq, u64 now);

/* Takes from best effort the reads that fall in @chunk. */
void steady_reader_claim(struct steady_stream *stream, const struct steady_chunk *chunk, u64 now);

/* Takes from best effort the reads that fall within the buffer of a secondary's primary. */
void steady_secondary_claim(struct steady_stream *secondary, u64 now);

/* ---- read_deadline.c ---- */

/* All need the disk's lock. */

/* When the buffer runs out, even if that is the reader's own doing. */
u64 steady_deadline_empty_ns(const struct steady_stream *stream);

/* When that would be a miss. */
u64 steady_deadline_dry_ns(const struct steady_stream *stream);

/* When the stream's next turn should be over. */
u64 steady_deadline_turn_ns(const struct steady_stream *stream);

/* The reader starts anew, and is served @at_once or by its next turn. */
void steady_deadline_restart(struct steady_stream *stream, bool at_once, u64 now);

/* A cycle begins. */
void steady_deadline_renew_reader(struct steady_stream *stream, u64 now);

/* The stream has all that it was owed before this cycle. */
void steady_deadline_met(struct steady_stream *stream);

/* How far its data is in memory; U64_MAX if it waits for nothing. */
u64 steady_deadline_progress(const struct steady_stream *stream);

/* There was no memory for its turn. Counts a miss if the next turn will be too late. */
void steady_deadline_fell_short(struct steady_stream *stream, u64 now);

/* ---- readahead.c ---- */

void steady_window_init(struct steady_stream *stream);

/* The worker's work. */
void steady_window_submit(struct steady_stream *stream);

/* Lets go now of what lies beyond a window that has shrunk, and does not wait for the worker. */
void steady_window_release(struct steady_stream *stream);

/* The rest need the disk's lock. */

/* Fills the buffer from the reader's position: the first bytes next, the rest in slack. */
void steady_window_start(struct steady_stream *stream, u64 now);

/* Fills it in slack, until it lasts to the stream's next turn. */
void steady_window_top_up(struct steady_stream *stream, u64 now);

/* A cycle ends, and its start is not over: brings its turn forward. Needs both of the locks. */
void steady_window_advance_turn(struct steady_stream *stream);

/* The same for a buffer that the disk has let run low. Returns whether it has to. */
bool steady_window_catch_up(struct steady_stream *stream, u64 now);

/* The stream has met its goals, perhaps those with which it @started. */
void steady_window_idle(struct steady_stream *stream, bool started);

/* The program says that it goes on at @offset. */
void steady_window_seek(struct steady_stream *stream, u64 offset, u64 now);

/*
 * The stream has other runs from now on, in which its reader is at @position. Returns
 * whether its buffer reaches as far into the file as it did.
 */
bool steady_window_set_ranges(struct steady_stream *stream, const struct steady_range_map *ranges,
			      u64 position, u64 now);

/* Looks where the reader is, and starts again there if it has jumped. */
void steady_window_follow(struct steady_stream *stream, u64 now);

/* A cycle begins. */
void steady_window_renew(struct steady_stream *stream, u64 now);

/* Gives up what lies beyond a window that may have shrunk. */
void steady_window_resize(struct steady_stream *stream, u64 now);

#endif
