/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A reader that keeps to its rate, knows nothing of the cycle and checks its data.
 *
 * It asks for each piece when the piece before has played out, and has stalled
 * if the piece is not there PATIENCE_MS after its own time is up. That is far
 * less than the second which the benchmarks' players allow. On the debug kernel
 * it allows a second too.
 */
#ifndef RIG_PLAYER_H
#define RIG_PLAYER_H

#include <pthread.h>

#include "films.h"
#include "../../lib/schedule.h"

#define PATIENCE_MS 100

enum method {
	BY_READ,
	BY_PREAD,
	/* Into a socket too small for a piece, so that the kernel reads more than it sends. */
	BY_SENDFILE,
	BY_MMAP,
};

struct player {
	int file;
	int stream;
	int64_t rate;
	/* If set, it gives the rate at each position. */
	const struct schedule *schedule;
	/* Of each call, a multiple of 8; 0 for a tenth of a second. */
	size_t call_bytes;
	enum method method;
	bool blank;
	/* After a stall it goes on from there, and does not hurry to make the time up. */
	bool resumes;
	/* In place of PATIENCE_MS, if set. */
	int patience_ms;

	int64_t position;
	int64_t played_bytes;
	int stalls;
	int bad_pieces;
	int error;
	bool ended;

	int ms;
	int sockets[2];
	const char *mapping;
	int64_t mapped_bytes;
	pthread_t thread;
};

/* Each opens a file and reserves @rate for it. */
struct player film_player(const struct disk *disk, int film, int64_t rate);
struct player blank_player(const struct disk *disk, int blank, int64_t rate);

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

/* Reserves all the disk time that is left, with a stream that has nothing to read. */
int fill_disk(const struct disk *disk);

/* Players of blanks. */
struct crowd {
	int count;
	struct player players[BLANKS];
};

/*
 * Adds players until there are @most or the disk refuses one. Each starts to play, and the
 * next arrives, as soon as it has its first byte, or 120 ms later once there are sixty.
 */
void crowd_start(struct crowd *crowd, const struct disk *disk, int most, int64_t rate, int ms);
/* Waits for the players, and returns how many stalled, had a miss or got bad data. */
int crowd_join(struct crowd *crowd);

#endif
