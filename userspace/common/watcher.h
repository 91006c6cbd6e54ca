/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_COMMON_WATCHER_H
#define STEADY_COMMON_WATCHER_H

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

#include "common/report.h"

#define WATCHER_INTERVAL_MS 1000

/* Reports a stream's misses and revocation as they come, even while a pipe blocks its user. */
struct watcher {
	const char *path;
	int stream;
	int stop;
	pthread_t thread;
	/* Other threads may read these, which lag by at most WATCHER_INTERVAL_MS. */
	_Atomic uint64_t misses;
	_Atomic bool is_revoked;
};

enum outcome watcher_start(struct watcher *watcher, const char *path, int stream);
/* OUTCOME_LATE if anything was reported. */
enum outcome watcher_stop(struct watcher *watcher);

#endif
