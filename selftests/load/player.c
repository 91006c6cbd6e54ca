// SPDX-License-Identifier: GPL-2.0
/*
 * A player knows nothing of the cycle. Once its first piece has come, it asks
 * for one more in each period, and that piece is due a second later. A player
 * that is behind reads without a pause until it has caught up.
 */
#include <err.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <unistd.h>

#include <steady.h>

#include "clock.h"
#include "files.h"
#include "number.h"
#include "player.h"
#include "task.h"

#define GRACE_NS SECOND
#define POLL_NS (20 * MS)

/* Returns false if the load ends before the recording has that much more. */
static bool await_growth(const struct player *player, ssize_t bytes)
{
	struct stat file;

	while (fstat(player->fd, &file) == 0 && file.st_size < player->bytes + bytes) {
		if (now_ns() >= player->plan->end_ns)
			return false;
		sleep_until(now_ns() + POLL_NS);
	}
	return true;
}

static ssize_t read_piece(const struct player *player, char *buffer, int sink, ssize_t bytes)
{
	if (player->plan->method == METHOD_SENDFILE)
		return sendfile(sink, player->fd, NULL, bytes);
	if (player->plan->method == METHOD_PREAD)
		return pread(player->fd, buffer, bytes, player->bytes);
	return read(player->fd, buffer, bytes);
}

static void take_piece(struct player *player, char *buffer, int sink, ssize_t bytes)
{
	ssize_t got;

	if (player->follows && !await_growth(player, bytes))
		return;
	got = read_piece(player, buffer, sink, bytes);
	if (got != bytes && power_is_cut(player->plan))
		return;
	if (got < 0)
		err(1, "a player cannot read");
	if (got != bytes)
		errx(1, "a player's file is too short");
	if (player->original && memcmp(buffer, player->original + player->bytes, bytes) != 0)
		player->wrong_pieces++;
	player->bytes += bytes;
}

/* The reservation lasts until the process ends. */
static bool reserve(struct player *player)
{
	int stream = steady_reserve(player->fd, player->reserved_rate, 0);

	if (stream < 0)
		player->refusal = -stream;
	return stream >= 0;
}

static void *play(void *argument)
{
	struct player *player = argument;
	const struct plan *plan = player->plan;
	bool direct = plan->method == METHOD_DIRECT;
	int64_t period = direct ? SECOND : SECOND / 10;
	ssize_t bytes = direct ? roundup(player->rate, 4 * KIB) : player->rate / 10;
	char *buffer = map_memory(bytes, MAP_PRIVATE);
	int sink = open_file(O_WRONLY, "/dev/null");
	int64_t began, arrived;

	take_priority(plan);
	sleep_until(plan->start_ns + player->delay_ns);
	began = now_ns();
	if (plan->reserve && !reserve(player))
		return NULL;
	take_piece(player, buffer, sink, bytes);
	arrived = now_ns();
	player->first_byte_ns = arrived - began;
	if (arrived > plan->end_ns)
		player->late_pieces++;

	/* With two buffers, the second is filled while the first one plays. */
	for (int64_t ask = direct ? arrived : arrived + period; ask < plan->end_ns; ask += period) {
		sleep_until(ask);
		began = now_ns();
		take_piece(player, buffer, sink, bytes);
		arrived = now_ns();
		player->longest_read_ns = MAX(player->longest_read_ns, arrived - began);
		if (arrived > ask + GRACE_NS)
			player->late_pieces++;
		if (arrived > plan->end_ns && player->late_pieces)
			break;
	}
	return NULL;
}

void start_player(struct player *player)
{
	start_thread(&player->thread, play, player);
}
