// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <errno.h>
#include <stdio.h>
#include <sys/param.h>
#include <unistd.h>

#include "calls.h"
#include "players.h"

#define TROUBLES_SHOWN 5

struct player film_player(const struct disk *disk, int film, int64_t rate)
{
	int file = open_film(disk, film);

	return (struct player){ .file = file, .stream = reserve(file, rate), .rate = rate };
}

struct player blank_player(const struct disk *disk, int blank, int64_t rate)
{
	int file = open_blank(disk, blank);

	return (struct player){
		.file = file, .stream = reserve(file, rate), .rate = rate, .blank = true
	};
}

int fill_disk(const struct disk *disk)
{
	int film = open_film(disk, 2);

	return reserve_at(film, try_query(film, 1).verdict.rate_fit, FILM_BYTES);
}

/* Thirty starts a second on a nearly full disk outrun its slack, so the last ones come slower. */
#define RUSH_PLAYERS 60
#define FULL_PLAYERS 95
#define PACED_MS 120

void crowd_start(struct crowd *crowd, const struct disk *disk, int most, int64_t rate, int ms)
{
	for (crowd->count = 0; crowd->count < most; crowd->count++) {
		struct player *player = &crowd->players[crowd->count];
		int paced = MIN(most, FULL_PLAYERS) - MAX(crowd->count, RUSH_PLAYERS);
		int file = open_blank(disk, crowd->count);
		int stream = try_reserve(file, rate).result;

		if (stream == -EBUSY)
			return;
		if (stream < 0)
			errx(1, "cannot reserve: error %d", -stream);
		*player = (struct player){
			.file = file, .stream = stream, .rate = rate, .blank = true
		};
		if (pread(file, &(char){ 0 }, 1, 0) != 1)
			err(1, "cannot read a blank");
		player_start(player, ms + MAX(paced, 0) * PACED_MS);
		if (crowd->count >= RUSH_PLAYERS)
			sleep_ms(PACED_MS);
	}
}

int crowd_join(struct crowd *crowd)
{
	int troubled = 0;

	for (int i = 0; i < crowd->count; i++) {
		struct player *player = &crowd->players[i];
		unsigned long long misses;

		player_join(player);
		misses = stream_info(player->stream).misses;
		if ((player->pace.stalls || player->error || misses) && troubled++ < TROUBLES_SHOWN)
			fprintf(stderr, "# player %d of %d: %d stalls, %llu misses, error %d\n", i,
				crowd->count, player->pace.stalls, misses, player->error);
	}
	return troubled;
}
