/* SPDX-License-Identifier: GPL-2.0 */
/* The threads of a trial: players, and the copies and scans that compete with them. */
#ifndef STEADY_TRIAL_READERS_H
#define STEADY_TRIAL_READERS_H

#include <pthread.h>
#include <stdatomic.h>

#include "shared/trial/films.h"

/* What the readers of one round share. */
struct stage {
	const struct films *films;
	/* /dev/null */
	int sink;
	/* They stop at this time, which may be brought forward. */
	_Atomic int64_t end_ns;
	/* Of a read that has failed, as an errno. */
	atomic_int error;
	_Atomic uint64_t copied_bytes;
	_Atomic uint64_t scans;
};

struct player {
	struct stage *stage;
	pthread_t thread;
	const struct excerpt *excerpt;
	uint64_t rate;
	int fd;
	/* Its stream's descriptor, or -1. */
	int stream;
	/* When it was asked to play, which is before its reservation. */
	int64_t asked_ns;

	/* The thread fills these in. */
	int64_t start_wait_ns;
	int64_t frozen_ns;
	uint64_t stalls;
	uint64_t bytes;
};

/* A copy or a scan. */
struct rival {
	struct stage *stage;
	pthread_t thread;
	unsigned short random[3];
};

enum exit_status player_start(struct player *player);
enum exit_status rival_start_copy(struct rival *rival);
enum exit_status rival_start_scan(struct rival *rival);

#endif
