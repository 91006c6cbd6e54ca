/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STREAM_WATCHER_H
#define STEADY_STREAM_WATCHER_H

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>
#include <steady.h>

#include "shared/util/report.h"

#define WATCHER_INTERVAL_MS 1000

/*
 * Reports a stream's misses, readmissions and revocation, even while a pipe blocks its user.
 * A stream that is shed is reserved again when it fits, under the same descriptor.
 */
struct watcher {
	/* Set by the caller, who keeps @request for the present file. Its fd is -1 if there is none. */
	struct steady_reserve request;
	pthread_mutex_t *request_lock;

	const char *path;
	int stream;
	int stop;
	pthread_t thread;
	uint32_t standing;
	uint32_t readmissions;
	bool was_refused;
	uint32_t revocation;
	uint64_t earlier_misses;
	/* Other threads may read these, which lag by at most WATCHER_INTERVAL_MS. */
	_Atomic uint64_t misses;
	_Atomic bool was_revoked;
};

enum exit_status watcher_start(struct watcher *watcher, const char *path, int stream);
/* EXIT_LATE if data was late, or the guarantee was lost at some time. */
enum exit_status watcher_stop(struct watcher *watcher);

#endif
