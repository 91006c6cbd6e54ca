// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#include "audience.h"
#include "calls.h"

#define FILE_SECONDS 100
#define ARRIVAL_MS 200
#define REFUSALS_IN_A_ROW 15

static int seats(const struct disk *disk)
{
	return disk->slow ? AUDIENCE_MAX / 2 : AUDIENCE_MAX;
}

struct audience *new_audience(const struct disk *disk, int64_t rate)
{
	struct audience *audience = calloc(1, sizeof(*audience));

	if (!audience)
		err(1, "calloc");
	audience->disk = disk;
	audience->rate = rate;
	lay_out(disk, "", "feature", seats(disk), FILE_SECONDS * rate);
	return audience;
}

bool audience_admit(struct audience *audience, int priority)
{
	struct player *player = &audience->players[audience->count];
	int file =
		must_open(disk_path(audience->disk, text("feature%d", audience->count)), O_RDONLY);
	struct steady_reserve request = { file, .rate = audience->rate, .priority = priority };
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
		.rate = audience->rate,
		.method = BY_PREAD,
		.blank = true,
		.pace.resumes = !audience->hurries,
	};
	player_start(player, INT_MAX);
	audience->count++;
	return true;
}

void audience_fill(struct audience *audience)
{
	for (int refusals = 0; refusals < REFUSALS_IN_A_ROW; sleep_ms(ARRIVAL_MS))
		refusals = audience_admit(audience, 0) ? 0 : refusals + 1;
}

struct tally audience_tally(const struct audience *audience)
{
	struct tally tally = { 0 };

	for (int i = 0; i < audience->count; i++) {
		const struct steady_stream_info info = stream_info(audience->players[i].stream);

		if (audience->players[i].ended)
			errx(1, "a player's file is too short for this case");
		if (info.revoked)
			continue;
		tally.streams++;
		tally.misses += info.misses;
		tally.stalls += audience->players[i].pace.stalls;
	}
	return tally;
}
