// SPDX-License-Identifier: GPL-2.0
/*
 * A player knows nothing of the cycle. Once its first piece has come, it asks
 * for one more in each period, and that piece is due a second later. A player
 * that is behind reads without a pause until it has caught up.
 */
#include <err.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <unistd.h>

#include <steady.h>

#include "../lib/clock.h"
#include "files.h"
#include "../lib/number.h"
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

int64_t bytes_in(const struct player *player, int64_t ns)
{
	if (player->film)
		return film_bytes(player->film, player->first_slot, ns);
	return player->rate * (ns / MS) / 1000;
}

/* The piece for the period that ends @ns after its start. */
static ssize_t piece_bytes(const struct player *player, int64_t ns)
{
	if (player->film)
		return bytes_in(player, ns) - player->bytes;
	if (player->plan->method == METHOD_DIRECT)
		return roundup(player->rate, 4 * KIB);
	return player->rate / 10;
}

/* Returns the stream, or -errno. */
static int reserve(const struct player *player, const uint64_t *schedule)
{
	bool statistical = player->plan->reserve == RESERVE_STATISTICAL;
	const struct film *film = player->film;

	if (!film)
		return steady_reserve(player->fd, player->reserved_rate, 0);
	if (schedule)
		return steady_reserve_schedule(player->fd, schedule, film->slots, film->slot_ns, 0);
	return steady_reserve_peak(player->fd, film->peak_rate, film->mean_rate,
				   statistical ? STEADY_RESERVE_STATISTICAL : 0);
}

static bool plays_at(const struct player *player, int64_t ns)
{
	const struct plan *plan = player->plan;

	return ns < (player->leave_ns ? plan->start_ns + player->leave_ns : plan->end_ns);
}

static void watch_stream(struct player *player, int stream)
{
	struct pollfd news = { .fd = stream, .events = POLLPRI };
	struct steady_stream_info info;

	if (player->revoked || poll(&news, 1, 0) < 1 ||
	    steady_get_stream(stream, &info, sizeof(info)))
		return;
	if (info.misses > player->misses)
		player->last_miss_ns = now_ns();
	player->misses = info.misses;
	player->revoked = info.revoked != STEADY_REVOKED_NONE;
}

static void *play(void *argument)
{
	struct player *player = argument;
	const struct plan *plan = player->plan;
	bool direct = plan->method == METHOD_DIRECT;
	int64_t period = direct ? SECOND : SECOND / 10;
	/* A tenth of a second of a film lies within two of its whole seconds. */
	ssize_t largest = player->film ? 2 * player->film->peak_rate : piece_bytes(player, period);
	char *buffer = map_memory(largest, MAP_PRIVATE);
	int sink = open_file(O_WRONLY, "/dev/null");
	int64_t began, arrived, played = period;
	uint64_t *schedule = NULL;
	int stream = -1;

	take_priority(plan);
	sleep_until(plan->start_ns + player->delay_ns);
	if (player->film && plan->reserve == RESERVE_SCHEDULE)
		schedule = film_schedule(player->film, player->first_slot);
	began = now_ns();
	if (plan->reserve)
		stream = reserve(player, schedule);
	free(schedule);
	if (plan->reserve && stream < 0) {
		player->refusal = -stream;
		return NULL;
	}
	take_piece(player, buffer, sink, piece_bytes(player, played));
	arrived = now_ns();
	player->first_byte_ns = arrived - began;
	if (arrived > plan->end_ns)
		player->late_pieces++;

	/* With two buffers, the second is filled while the first one plays. */
	for (int64_t ask = arrived + (direct ? 0 : period); plays_at(player, ask); ask += period) {
		sleep_until(ask);
		played += period;
		began = now_ns();
		take_piece(player, buffer, sink, piece_bytes(player, played));
		arrived = now_ns();
		player->longest_read_ns = MAX(player->longest_read_ns, arrived - began);
		if (arrived > ask + GRACE_NS) {
			player->late_pieces++;
			player->last_late_ns = arrived;
		}
		if (played % SECOND == 0)
			watch_stream(player, stream);
		if (player->late_pieces)
			note_stall(plan);
		if (arrived > plan->end_ns && player->late_pieces)
			break;
	}
	watch_stream(player, stream);
	/* The others keep their reservations until the process ends. */
	if (player->leave_ns && stream >= 0)
		close(stream);
	return NULL;
}

void start_player(struct player *player)
{
	start_thread(&player->thread, play, player);
}
