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
#include <sys/stat.h>
#include <unistd.h>

#include <steady.h>

#include "../lib/clock.h"
#include "files.h"
#include "../lib/number.h"
#include "players.h"
#include "task.h"

#define GRACE_NS SECOND
#define POLL_NS (20 * MS)

/* Returns false if the load ends before the recording has that much more. */
static bool await_growth(const struct load_player *player, ssize_t bytes)
{
	struct stat file;

	while (fstat(player->base.file, &file) == 0 &&
	       file.st_size < player->base.played_bytes + bytes) {
		if (now_ns() >= player->plan->end_ns)
			return false;
		sleep_until(now_ns() + POLL_NS);
	}
	return true;
}

static void take_piece(struct load_player *player, uint64_t *buffer, ssize_t bytes)
{
	if (player->follows && !await_growth(player, bytes))
		return;
	if (player_take(&player->base, buffer, bytes) || power_is_cut(player->plan))
		return;
	if (player->base.error)
		errx(1, "a player cannot read: %s", strerror(player->base.error));
	errx(1, "a player's file is too short");
}

int64_t bytes_in(const struct load_player *player, int64_t ns)
{
	if (player->film)
		return film_bytes(player->film, player->first_slot, ns);
	return player->base.rate * (ns / MS) / 1000;
}

/* The piece for the period that ends @ns after its start. */
static ssize_t piece_bytes(const struct load_player *player, int64_t ns)
{
	if (player->film)
		return bytes_in(player, ns) - player->base.played_bytes;
	if (player->plan->direct)
		return roundup(player->base.rate, 4 * KIB);
	return player->plan->take_bytes ?: player->base.rate / 10;
}

static int64_t period_ns(const struct load_player *player)
{
	if (player->plan->take_bytes)
		return player->plan->take_bytes * SECOND / player->base.rate;
	return player->plan->direct ? SECOND : SECOND / 10;
}

/* Returns the stream, or -errno. */
static int reserve(const struct load_player *player, const uint64_t *schedule)
{
	bool statistical = player->plan->reserve == RESERVE_STATISTICAL;
	const struct film *film = player->film;

	if (!film)
		return steady_reserve(player->base.file, player->reserved_rate, 0);
	if (schedule)
		return steady_reserve_schedule(player->base.file, schedule, film->slots,
					       film->slot_ns, 0);
	return steady_reserve_peak(player->base.file, film->peak_rate, film->mean_rate,
				   statistical ? STEADY_RESERVE_STATISTICAL : 0);
}

static bool plays_at(const struct load_player *player, int64_t ns)
{
	const struct plan *plan = player->plan;

	return ns < (player->leave_ns ? plan->start_ns + player->leave_ns : plan->end_ns);
}

static void watch_stream(struct load_player *player, int stream)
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

static void *run_player(void *argument)
{
	struct load_player *player = argument;
	const struct plan *plan = player->plan;
	bool direct = plan->direct;
	int64_t period = period_ns(player);
	/* A tenth of a second of a film lies within two of its whole seconds. */
	ssize_t largest = player->film ? 2 * player->film->peak_rate : piece_bytes(player, period);
	uint64_t *buffer = map_memory(largest, MAP_PRIVATE);
	struct pace *pace = &player->base.pace;
	int64_t began, arrived, played = period;
	uint64_t *schedule = NULL;
	int stream = -1;

	take_priority(plan);
	sleep_until(plan->start_ns + player->delay_ns);
	if (player->film && plan->reserve == RESERVE_SCHEDULE)
		schedule = film_schedule(player->film, player->first_slot);
	began = now_ns();
	if (player->opens_late)
		player->base.file = open_file(O_RDONLY, "play%d", player->number);
	if (plan->reserve)
		stream = reserve(player, schedule);
	free(schedule);
	if (plan->reserve && stream < 0) {
		player->refusal = -stream;
		return NULL;
	}
	take_piece(player, buffer, piece_bytes(player, played));
	arrived = now_ns();
	player->first_byte_ns = arrived - began;
	if (arrived > plan->end_ns)
		pace->stalls++;

	/* With two buffers, the second is filled while the first one plays. */
	for (pace->piece_ns = arrived + (direct ? 0 : period); plays_at(player, pace->piece_ns);) {
		played += period;
		pace_begin(pace);
		take_piece(player, buffer, piece_bytes(player, played));
		pace_end(pace, period, GRACE_NS);
		if (played % SECOND < period)
			watch_stream(player, stream);
		if (pace->stalls)
			note_stall(plan);
		if (pace->ended_ns > plan->end_ns && pace->stalls)
			break;
	}
	watch_stream(player, stream);
	/* The others keep their reservations until the process ends. */
	if (player->leave_ns && stream >= 0)
		close(stream);
	return NULL;
}

void start_player(struct load_player *player)
{
	player->base.method = player->plan->method;
	player->base.blank = true;
	start_thread(&player->base.thread, run_player, player);
}
