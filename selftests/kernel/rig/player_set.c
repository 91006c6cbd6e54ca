// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#include "player_set.h"
#include "calls.h"

#define FILE_SECONDS 100
#define ARRIVAL_MS 200
#define REFUSALS_IN_A_ROW 15

static int capacity(const struct disk *disk)
{
	return disk->slow ? PLAYER_SET_MAX / 2 : PLAYER_SET_MAX;
}

struct player_set *new_player_set(const struct disk *disk, int64_t rate)
{
	struct player_set *player_set = calloc(1, sizeof(*player_set));

	if (!player_set)
		err(1, "calloc");
	player_set->disk = disk;
	player_set->rate = rate;
	lay_out(disk, "", "feature", capacity(disk), FILE_SECONDS * rate);
	return player_set;
}

bool player_set_admit(struct player_set *player_set, int priority)
{
	struct player *player = &player_set->players[player_set->count];
	int file = must_open(disk_path(player_set->disk, text("feature%d", player_set->count)),
			     O_RDONLY);
	struct steady_reserve request = { file, .rate = player_set->rate, .priority = priority };
	int stream = try_request(STEADY_IOC_RESERVE, request).result;

	if (stream == -EBUSY) {
		close(file);
		return false;
	}
	if (stream < 0 || pread(file, &(char){ 0 }, 1, 0) != 1)
		errx(1, "cannot start a player: error %d", -stream);

	*player = (struct player){
		.file = file,
		.stream = stream,
		.rate = player_set->rate,
		.method = BY_PREAD,
		.blank = true,
		.pace.resumes = !player_set->hurries,
	};
	player_start(player, INT_MAX);
	player_set->count++;
	return true;
}

void player_set_fill(struct player_set *player_set)
{
	for (int refusals = 0; refusals < REFUSALS_IN_A_ROW; sleep_ms(ARRIVAL_MS))
		refusals = player_set_admit(player_set, 0) ? 0 : refusals + 1;
}

struct totals player_set_totals(const struct player_set *player_set)
{
	struct totals totals = { 0 };

	for (int i = 0; i < player_set->count; i++) {
		const struct steady_stream_info info = stream_info(player_set->players[i].stream);

		if (player_set->players[i].ended)
			errx(1, "a player's file is too short for this case");
		if (info.revoked)
			continue;
		totals.streams++;
		totals.misses += info.misses;
		totals.stalls += player_set->players[i].pace.stalls;
	}
	return totals;
}
