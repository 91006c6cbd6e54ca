/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STREAM_READAHEAD_H
#define STEADY_STREAM_READAHEAD_H

#include "stream/window.h"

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
