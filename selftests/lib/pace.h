/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The clock of a player or a recorder, which works piece by piece. Each piece begins at its
 * own time, or as soon as the one before has ended. It is a stall if it ends too long after that time.
 */
#ifndef LIB_PACE_H
#define LIB_PACE_H

#include <stdbool.h>
#include <stdint.h>

struct pace {
	/* The time of the piece in hand, or else of the next. */
	int64_t piece_ns;
	/* After a stall it goes on from there, and does not hurry to make the time up. */
	bool resumes;

	int64_t began_ns;
	int64_t ended_ns;
	int64_t longest_piece_ns;
	int64_t furthest_behind_ns;
	int stalls;
	int64_t last_stall_ns;
};

/* Waits for the next piece's time. */
void pace_begin(struct pace *pace);

/* The piece lasts for @duration_ns, and could take @grace_ns. Returns whether it was in time. */
bool pace_end(struct pace *pace, int64_t duration_ns, int64_t grace_ns);

#endif
