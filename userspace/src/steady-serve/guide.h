/* SPDX-License-Identifier: GPL-2.0 */
/* Tells the kernel where a playback is, by the clock and not by what its client has taken. */
#ifndef STEADY_SERVE_GUIDE_H
#define STEADY_SERVE_GUIDE_H

#include "src/steady-serve/marks.h"

/* Set @fd, which is the stream's open file and is read by nothing else, and zero the rest. */
struct guide {
	int fd;
	/* Where the stream is to be, and where it has been told that it is. */
	uint64_t offset, told;
	/* How far the sender has read, beyond which it does not go. */
	uint64_t reach;
	int64_t told_ns;
	/* Places that have been read early, each with the time at which the stream may go there. */
	struct marks ahead;
};

void guide_note_read(struct guide *guide, uint64_t offset);

/* The stream is to be at @offset from @due_ns on. */
void guide_plan(struct guide *guide, uint64_t offset, int64_t due_ns);

/* How long it is until the stream comes to @offset, which has been read. */
int64_t guide_wait_ns(const struct guide *guide, uint64_t offset);

/* Time has passed. */
void guide_tend(struct guide *guide);

/* The stream has been moved to @offset. This also frees it. */
void guide_reset(struct guide *guide, uint64_t offset);

#endif
