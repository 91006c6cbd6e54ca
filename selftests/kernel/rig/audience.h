/* SPDX-License-Identifier: GPL-2.0 */
/* As many players as a disk admits, of files that last for minutes. */
#ifndef RIG_AUDIENCE_H
#define RIG_AUDIENCE_H

#include "players.h"

#define AUDIENCE_MAX 160

struct audience {
	const struct disk *disk;
	int64_t rate;
	bool hurries;
	int count;
	struct player players[AUDIENCE_MAX];
};

/* Of the players that still have their streams. */
struct tally {
	int streams;
	int64_t misses;
	int64_t stalls;
};

/* Lays the files out, so call it before anything plays. */
struct audience *new_audience(const struct disk *disk, int64_t rate);

/* Adds a player, unless it is refused. It plays until the case ends, with or without its stream. */
bool audience_admit(struct audience *audience, int priority);

/* Adds players, a few each second, until the disk has refused all for some cycles. */
void audience_fill(struct audience *audience);

struct tally audience_tally(const struct audience *audience);

#endif
