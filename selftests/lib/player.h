/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A reader that keeps to its rate, knows nothing of the cycle and checks its data.
 *
 * play() asks for each piece when the piece before has played out, and has stalled
 * if the piece is not there PATIENCE_MS after its own time is up. That is far
 * less than the second which the benchmarks allow; they call player_take() at a pace of their own.
 * On the debug kernel play() allows a second too, and counts how often that was needed.
 */
#ifndef LIB_PLAYER_H
#define LIB_PLAYER_H

#include <pthread.h>

#include "pace.h"
#include "schedule.h"

#define PATIENCE_MS 100

enum method {
	BY_READ,
	BY_PREAD,
	/* Into a socket too small for a piece, so that the kernel reads more than it sends. */
	BY_SENDFILE,
	BY_MMAP,

	/* The rest copy nothing, which spares emulation, and so are for a @blank player. */
	BY_SENDFILE_TO_NULL,
	/* It touches each page of a mapping, and closes the file. */
	BY_PAGE_FAULTS,
	BY_RECV,
};

struct player {
	int file;
	int stream;
	int64_t rate;
	/* If set, it gives the rate at each position. */
	const struct schedule *schedule;
	/* Of each call, a multiple of 8; 0 for a whole piece. */
	size_t call_bytes;
	enum method method;
	/* The data must be that of @original, if set, or else a film's, unless the file is @blank. */
	const char *original;
	bool blank;
	/* In place of PATIENCE_MS, if set. */
	int patience_ms;

	struct pace pace;
	int64_t position;
	int64_t played_bytes;
	/* The pieces that would have been stalls, but for the debug kernel. */
	int excused_stalls;
	int bad_pieces;
	int error;
	bool ended;

	int ms;
	int sink;
	int sockets[2];
	const char *mapping;
	int64_t mapped_bytes;
	pthread_t thread;
};

/* Reads and checks the next @bytes. Returns false at the end of the file, or after an error. */
bool player_take(struct player *player, uint64_t *buffer, size_t bytes);

/*
 * Best effort alone may keep a slow reader fed. From now on a player has also stalled if
 * steady has nothing ready for it, other than just after it began.
 */
void demand_buffers(void);

/* Plays @ms of the file. Its clock starts anew, as it does for someone who presses play. */
void play(struct player *player, int ms);
/* The same in a thread. */
void player_start(struct player *player, int ms);
void player_join(struct player *player);
void player_seek(struct player *player, int64_t position);
void play_together(struct player *players, int count, int ms);

#endif
