/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LOAD_PLAYERS_H
#define LOAD_PLAYERS_H

#include "film.h"
#include "plan.h"

struct load_player {
	struct player base; /* with a film, its rate is the mean */
	const struct plan *plan;
	int64_t reserved_rate;
	int number;
	bool opens_late;
	const struct film *film; /* or NULL */
	int64_t first_slot;
	int64_t delay_ns; /* after the start of the plan */
	int64_t leave_ns; /* likewise, or 0 */
	bool follows; /* a recording, whose end is not the end */

	/* Results. */
	int refusal; /* an errno, or 0 */
	int64_t first_byte_ns;
	uint64_t misses; /* as the scheduler counts them */
	int64_t last_miss_ns;
	bool revoked;
};

/* What it reads in its first @ns. */
int64_t bytes_in(const struct load_player *player, int64_t ns);

void start_player(struct load_player *player);

#endif
