/* SPDX-License-Identifier: GPL-2.0 */
/* Tells the kernel where a playback is, by the clock and not by what its client has taken. */
#ifndef STEADY_SERVE_STREAM_CURSOR_H
#define STEADY_SERVE_STREAM_CURSOR_H

#include "src/steady-serve/pacing.h"

/* Set @fd, which is the stream's open file and is read by nothing else, and zero the rest. */
struct stream_cursor {
	int fd;
	/* Where the stream is to be, and where it has been told that it is. */
	uint64_t offset, told;
	/* How far the sender has read, beyond which it does not go. */
	uint64_t reach;
	int64_t told_ns;
	/* Places that have been read early, each with the time at which the stream may go there. */
	struct time_queue ahead;
};

void cursor_note_read(struct stream_cursor *cursor, uint64_t offset);

/* The stream is to be at @offset from @due_ns on. */
void cursor_plan(struct stream_cursor *cursor, uint64_t offset, int64_t due_ns);

/* How long it is until the stream comes to @offset, which has been read. */
int64_t cursor_wait_ns(const struct stream_cursor *cursor, uint64_t offset);

/* Time has passed. */
void cursor_tick(struct stream_cursor *cursor);

/* The stream has been moved to @offset. This also frees it. */
void cursor_reset(struct stream_cursor *cursor, uint64_t offset);

#endif
