/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STREAM_READAHEAD_H
#define STEADY_STREAM_READAHEAD_H

#include <linux/types.h>

/**
 * struct steady_window - how far a read stream has been read ahead
 * @fed: the file has been read, or asked for, from the reader up to here
 * @first_end: the first bytes of its last start reach up to here
 * @urgent_end: and what it needs until the end of the next cycle, up to here
 * @starts: how often it may still jump and be served at once
 * @starved: its last start was put off, or its last IO had no memory
 * @filled: it has had all that it needs since it last jumped
 * @has_gaps: its buffer may hold pages that lie between its runs
 * @settled: its first start is over, or has been cut short by another
 */
struct steady_window {
	u64 fed;
	u64 first_end;
	u64 urgent_end;
	unsigned int starts;
	bool starved;
	bool filled;
	bool has_gaps;
	bool settled;
};

struct steady_sieve;
struct steady_stream;

void steady_window_init(struct steady_stream *stream);

/* One step of the feeder. Returns whether there may be another. */
bool steady_window_feed(struct steady_stream *stream);

/* Lets go now of what lies beyond a window that has shrunk, and does not wait for the feeder. */
void steady_window_release(struct steady_stream *stream);

/* The rest need the disk's lock. */

/* Fills the buffer from the reader's position: the first bytes next, the rest in slack. */
void steady_window_start(struct steady_stream *stream, u64 now);

/* Fills it in slack, until it lasts to the stream's next turn. */
void steady_window_top_up(struct steady_stream *stream, u64 now);

/* Whether its lead is starting, and would not yet last until a turn in the next cycle. */
bool steady_window_is_urgent(const struct steady_stream *stream);

/* A cycle ends. If the start is not over, brings the turn forward. Needs both of the locks. */
void steady_window_hasten(struct steady_stream *stream);

/* The same for a buffer that the disk has let run low. Returns whether it has to. */
bool steady_window_catch_up(struct steady_stream *stream, u64 now);

/* The stream has no more IO to do. */
void steady_window_note_filled(struct steady_stream *stream);

/* The program says that it goes on at @offset. */
void steady_window_seek(struct steady_stream *stream, u64 offset, u64 now);

/*
 * The stream has other runs from now on, in which its reader is at @position. Returns
 * whether its buffer reaches as far into the file as it did.
 */
bool steady_window_sift(struct steady_stream *stream, const struct steady_sieve *sieve, u64 position,
			u64 now);

/* Looks where the reader is, and starts again there if it has jumped. */
void steady_window_follow(struct steady_stream *stream, u64 now);

/* A cycle begins, in which the stream is @picked for a turn or not. */
void steady_window_renew(struct steady_stream *stream, bool picked, u64 now);

/* Gives up what lies beyond a window that may have shrunk. */
void steady_window_resize(struct steady_stream *stream, u64 now);

/* What is reserved for the reader to take in @time_ns. */
u64 steady_window_appetite(const struct steady_stream *stream, u64 time_ns);

/* What is read beyond the reader's need. After a burst, that would cost a seek of its own. */
u64 steady_window_edge(const struct steady_stream *stream);

/* How far beyond the reader the buffer may reach. */
u64 steady_window_bytes(const struct steady_stream *stream);

/* The size of the IO with which the stream starts. */
u64 steady_window_first_bytes(const struct steady_stream *stream);

/* The offset up to which the reader's data is in memory. */
u64 steady_window_ready(const struct steady_stream *stream);

#endif
