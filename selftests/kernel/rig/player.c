// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <sys/sendfile.h>
#include <sys/socket.h>
#include <unistd.h>

#include "calls.h"
#include "player.h"

#define SOCKET_BYTES (16 * KIB)
#define TROUBLES_SHOWN 5
/* The patience for the very first piece, which may find the drive's cache full of others' writes. */
#define START_MS 400
/* On the debug kernel, a busy guest keeps a thread from the processor for tenths of a second. */
#define DEBUG_PATIENCE_MS 1000

static bool buffers_demanded;

void demand_buffers(void)
{
	buffers_demanded = true;
}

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

static void open_sockets(struct player *player)
{
	int bytes = SOCKET_BYTES;

	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, player->sockets) ||
	    setsockopt(player->sockets[0], SOL_SOCKET, SO_SNDBUF, &bytes, sizeof(bytes)))
		err(1, "socketpair");
}

static ssize_t copy_mapped(struct player *player, char *data, size_t bytes)
{
	if (!player->mapping) {
		player->mapped_bytes = lseek(player->file, 0, SEEK_END);
		player->mapping =
			mmap(NULL, player->mapped_bytes, PROT_READ, MAP_SHARED, player->file, 0);
	}
	if (player->mapping == MAP_FAILED)
		err(1, "mmap");
	bytes = MIN((int64_t)bytes, player->mapped_bytes - player->position);
	memcpy(data, player->mapping + player->position, bytes);
	return bytes;
}

static ssize_t call(struct player *player, char *data, size_t bytes)
{
	off_t position = player->position;
	ssize_t sent;

	if (player->method == BY_READ)
		return read(player->file, data, bytes);
	if (player->method == BY_PREAD)
		return pread(player->file, data, bytes, position);
	if (player->method == BY_MMAP)
		return copy_mapped(player, data, bytes);

	if (!player->sockets[0])
		open_sockets(player);
	sent = sendfile(player->sockets[0], player->file, &position, bytes);
	return sent > 0 ? recv(player->sockets[1], data, sent, MSG_WAITALL) : sent;
}

/* Returns false at the end of the file, or after an error. */
static bool read_piece(struct player *player, uint64_t *words, size_t bytes)
{
	size_t done = 0;
	ssize_t got = 1;

	while (done < bytes && got > 0) {
		got = call(player, (char *)words + done,
			   MIN(bytes - done, player->call_bytes ?: bytes));
		if (got < 0)
			player->error = errno;
		done += MAX(got, 0);
		player->position += MAX(got, 0);
	}
	player->ended = !got;
	player->played_bytes += done;
	if (!player->blank && !is_film(words, player->position - done, done))
		player->bad_pieces++;
	return got > 0;
}

static int64_t rate_now(const struct player *player)
{
	return player->schedule ? rate_at(player->schedule, player->position) : player->rate;
}

static size_t piece_bytes(const struct player *player, int64_t rate)
{
	return MAX(roundup(rate / 10, sizeof(uint64_t)), player->call_bytes);
}

static int patience_now(const struct player *player, bool debug_kernel)
{
	if (player->patience_ms)
		return player->patience_ms;
	if (debug_kernel)
		return DEBUG_PATIENCE_MS;
	return player->played_bytes ? PATIENCE_MS : START_MS;
}

void play(struct player *player, int ms)
{
	const bool debug_kernel = exists("/proc/lockdep");
	int64_t due = clock_now_ns(), end = due + ms * NS_PER_MS;
	int64_t started = due + START_MS * NS_PER_MS;
	uint64_t *words = NULL;

	while (due < end) {
		int64_t rate = rate_now(player);
		size_t bytes = piece_bytes(player, rate);
		int patience_ms = patience_now(player, debug_kernel);

		words = realloc(words, bytes);
		if (!words)
			err(1, "realloc");
		if (!read_piece(player, words, bytes))
			break;
		due += bytes * NS_PER_S / rate;
		if (clock_now_ns() > due + patience_ms * NS_PER_MS ||
		    (buffers_demanded && due > started && !stream_info(player->stream).ahead_bytes))
			player->stalls++;
		if (player->resumes && clock_now_ns() > due + patience_ms * NS_PER_MS)
			due = clock_now_ns();
		sleep_until(due);
	}
	free(words);
}

static void *play_in_thread(void *argument)
{
	struct player *player = argument;

	play(player, player->ms);
	return NULL;
}

void player_start(struct player *player, int ms)
{
	player->ms = ms;
	if (pthread_create(&player->thread, NULL, play_in_thread, player))
		errx(1, "cannot start a player");
}

void player_join(struct player *player)
{
	pthread_join(player->thread, NULL);
}

void player_seek(struct player *player, int64_t position)
{
	player->position = position;
	if (player->method == BY_READ && lseek(player->file, position, SEEK_SET) < 0)
		err(1, "lseek");
}

void play_together(struct player *players, int count, int ms)
{
	for (int i = 0; i < count; i++)
		player_start(&players[i], ms);
	for (int i = 0; i < count; i++)
		player_join(&players[i]);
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
		if ((player->stalls || player->error || misses) && troubled++ < TROUBLES_SHOWN)
			fprintf(stderr, "# player %d of %d: %d stalls, %llu misses, error %d\n", i,
				crowd->count, player->stalls, misses, player->error);
	}
	return troubled;
}
