/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LOAD_PLAYER_H
#define LOAD_PLAYER_H

#include <pthread.h>

#include "film.h"
#include "plan.h"

struct player {
	const struct plan *plan;
	pthread_t thread;
	int fd;
	int64_t reserved_rate;
	int64_t rate; /* the mean, with a film */
	const struct film *film; /* or NULL */
	int64_t first_slot;
	int64_t delay_ns; /* after the start of the plan */
	int64_t leave_ns; /* likewise, or 0 */
	const char *original; /* what the file should hold, or NULL */
	bool follows; /* a recording, whose end is not the end */

	/* Results. */
	int refusal; /* an errno, or 0 */
	int64_t first_byte_ns;
	int64_t longest_read_ns;
	int64_t bytes;
	int late_pieces;
	int64_t last_late_ns; /* when the last of them arrived */
	uint64_t misses; /* as the scheduler counts them */
	int64_t last_miss_ns;
	bool revoked;
	int wrong_pieces;
};

/* What it reads in its first @ns. */
int64_t bytes_in(const struct player *player, int64_t ns);

void start_player(struct player *player);

#endif
