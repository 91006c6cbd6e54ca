/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_CTL_WATCHER_H
#define STEADY_CTL_WATCHER_H

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

#include "common/report.h"

/* Reports a stream's misses and revocation as they come, even while a pipe blocks its user. */
struct watcher {
	const char *path;
	int stream;
	int stop;
	pthread_t thread;
	uint64_t misses;
	bool is_revoked;
};

enum outcome watcher_start(struct watcher *watcher, const char *path, int stream);
/* OUTCOME_LATE if anything was reported. */
enum outcome watcher_stop(struct watcher *watcher);

#endif
