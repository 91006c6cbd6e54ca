/* SPDX-License-Identifier: GPL-2.0 */
/* As many players as a disk admits, of files that last for minutes. */
#ifndef RIG_PLAYER_SET_H
#define RIG_PLAYER_SET_H

#include "players.h"

#define PLAYER_SET_MAX 160

struct player_set {
	const struct disk *disk;
	int64_t rate;
	bool hurries;
	int count;
	struct player players[PLAYER_SET_MAX];
};

/* Of the players that still have their streams. */
struct totals {
	int streams;
	int64_t misses;
	int64_t stalls;
};

/* Lays the files out, so call it before anything plays. */
struct player_set *new_player_set(const struct disk *disk, int64_t rate);

/* Adds a player, unless it is refused. It plays until the case ends, with or without its stream. */
bool player_set_admit(struct player_set *player_set, int priority);

/* Adds players, a few each second, until the disk has refused all for some cycles. */
void player_set_fill(struct player_set *player_set);

struct totals player_set_totals(const struct player_set *player_set);

#endif
