/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A writer that keeps to its rate and knows nothing of the cycle.
 *
 * It has stalled if the writes of a piece end more than PATIENCE_MS after the
 * piece's own time is up.
 */
#ifndef RIG_RECORDER_H
#define RIG_RECORDER_H

#include <pthread.h>

#include "footage.h"
#include "player.h"

#define RECORDER_PIECES 1024

struct recorder {
	struct footage footage;
	int stream;
	int64_t rate;
	/* Of each call; 0 for a fiftieth of a second. */
	size_t call_bytes;
	/* Takes the place of write(), if set; see route.h. */
	ssize_t (*put)(struct recorder *recorder, const char *data, size_t bytes);
	char *mapping;
	/* Called after each piece, if set. */
	int (*sync)(int file);
	int patience_ms;

	int64_t position;
	int64_t synced;
	int64_t longest_piece_ns;
	int stalls;
	int error;

	/* When each of the first pieces was written, and the position after it. */
	struct {
		int64_t ns;
		int64_t position;
	} log[RECORDER_PIECES];
	int logged;

	pthread_t thread;
	int ms;
};

/* Each makes a file, which is open with O_WRONLY and @flags. */
struct recorder *unreserved_recorder(const struct disk *disk, int64_t rate, int flags);
struct recorder *new_recorder(const struct disk *disk, int64_t rate, int flags);

/* Records for @ms, or until an error. */
void record(struct recorder *recorder, int ms);
/* The same in a thread. */
void recorder_start(struct recorder *recorder, int ms);
void recorder_join(struct recorder *recorder);

/* How much it had written by the time @ns. */
int64_t recorded_by(const struct recorder *recorder, int64_t ns);
/* The sum of their files' spare_bytes(). */
int64_t spare_bytes_of(struct recorder *const *recorders, int count);
/* Closes the stream and the file, and unmaps that. */
void recorder_close(struct recorder *recorder);

#endif
