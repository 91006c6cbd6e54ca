/* SPDX-License-Identifier: GPL-2.0 */
/* Players with reservations, on the rig's disks. */
#ifndef RIG_PLAYERS_H
#define RIG_PLAYERS_H

#include "../../lib/player.h"
#include "films.h"

/* Each opens a file and reserves @rate for it. */
struct player film_player(const struct disk *disk, int film, int64_t rate);
struct player blank_player(const struct disk *disk, int blank, int64_t rate);

/* Reserves all the disk time that is left, with a stream that has nothing to read. */
int fill_disk(const struct disk *disk);

/* Players of blanks. */
struct crowd {
	int count;
	struct player players[BLANKS];
};

/*
 * Adds players until there are @most or the disk refuses one. Each starts to play, and the
 * next arrives, as soon as it has its first byte, or 120 ms later once there are sixty.
 */
void crowd_start(struct crowd *crowd, const struct disk *disk, int most, int64_t rate, int ms);
/* Waits for the players, and returns how many stalled, had a miss or got bad data. */
int crowd_join(struct crowd *crowd);

#endif
