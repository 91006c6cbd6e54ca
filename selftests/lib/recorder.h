/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A writer that keeps to its rate and knows nothing of the cycle.
 *
 * In record() it has stalled if the writes of a piece end more than PATIENCE_MS after the
 * piece's own time is up. The benchmarks call recorder_append() at a pace of their own.
 */
#ifndef LIB_RECORDER_H
#define LIB_RECORDER_H

#include <pthread.h>
#include <sys/types.h>

#include "pattern.h"
#include "player.h"

#define RECORDER_PIECES 1024

struct recorder {
	struct output output;
	int stream;
	int64_t rate;
	/* Of each call; 0 for a whole piece. */
	size_t call_bytes;
	/* Takes the place of write(), if set. */
	ssize_t (*put)(struct recorder *recorder, const char *data, size_t bytes);
	char *mapping;
	/* Called after each piece, if set. */
	int (*sync)(int file);
	int patience_ms;

	struct pace pace;
	int64_t position;
	int64_t synced;
	int64_t longest_append_ns;
	int64_t longest_sync_ns;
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

/* These two return false, with errno set, on an error. The second may run in another thread. */
bool recorder_append(struct recorder *recorder, const char *data, size_t bytes);
bool recorder_sync(struct recorder *recorder, int (*sync)(int file));

/* Records the pattern for @ms, or until an error, in pieces of at least a fiftieth of a second. */
void record(struct recorder *recorder, int ms);
/* The same in a thread. */
void recorder_start(struct recorder *recorder, int ms);
void recorder_join(struct recorder *recorder);

/* How much it had written by the time @ns. */
int64_t recorded_by(const struct recorder *recorder, int64_t ns);

#endif
