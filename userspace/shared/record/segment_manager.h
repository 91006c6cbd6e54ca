/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_RECORD_SEGMENT_MANAGER_H
#define STEADY_RECORD_SEGMENT_MANAGER_H

#include <pthread.h>

#include "shared/stream/watcher.h"
#include "shared/record/segment.h"

/* What became of the segments that are closed. */
struct record_totals {
	uint64_t files;
	uint64_t bytes;
	uint64_t safe_bytes;
	char first[PATH_MAX];
	char last[PATH_MAX];
	/* Some data did not reach the disk, or may not have. */
	bool is_damaged;
	/* Some file was written without the reservation. */
	bool was_unreserved;
};

/*
 * A thread for all that can wait for the disk: it makes the next segment ahead,
 * syncs and closes the last one behind, and looks for failed writes. The thread
 * that takes the input never waits for it; a cut comes late instead.
 */
struct segment_manager {
	/* Set by the caller. */
	const struct pattern *pattern;
	int64_t segment_ns;
	int64_t loss_ns;
	struct watcher *watcher;

	/* Becomes readable when data has failed to reach the disk. */
	int failure_event;
	struct record_totals totals;

	pthread_t thread;
	/* Guards the fields down to @is_ending. The thread drops it for all IO. */
	pthread_mutex_t lock;
	pthread_cond_t wake;
	/* The segment being written, and the next or the last: there is never both. */
	struct segment segments[2];
	struct segment *current;
	struct segment *next;
	struct segment *last;
	/* When the next segment begins; 0 until the first byte has come. */
	int64_t cut_ns;
	bool is_ending;

	/* The thread's own. */
	uint64_t number;
	int create_error;
	/* The current segment had @bytes at time @ns, when the stream had @misses. */
	struct mark {
		uint64_t bytes;
		int64_t ns;
		uint64_t misses;
	} mark;
};

/* Makes the first segment, which is then @manager->current. */
enum exit_status segments_open(struct segment_manager *manager);
enum exit_status segments_start(struct segment_manager *manager);

/* Whether the next segment is due and ready. The first call starts the first one's time. */
bool segments_is_cut_due(struct segment_manager *manager);
/* Moves @stream to the next segment and makes that the current one, if it is still ready. */
void segments_cut(struct segment_manager *manager, int stream);

/* Undoes segments_start(). */
void segments_stop(struct segment_manager *manager);
/* Undoes segments_open(): closes every segment, which completes the totals. */
void segments_close(struct segment_manager *manager);

#endif
