// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <sys/sendfile.h>
#include <sys/socket.h>
#include <unistd.h>

#include "clock.h"
#include "pattern.h"
#include "player.h"

#define PAGE 4096
#define SOCKET_BYTES 16384
/* The patience for the very first piece, which may find the drive's cache full of others' writes. */
#define START_MS 400
/* On the debug kernel, a busy guest keeps a thread from the processor for tenths of a second. */
#define DEBUG_PATIENCE_MS 1000

static bool buffers_demanded;

void demand_buffers(void)
{
	buffers_demanded = true;
}

static void open_sockets(struct player *player)
{
	int bytes = SOCKET_BYTES;

	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, player->sockets) ||
	    setsockopt(player->sockets[0], SOL_SOCKET, SO_SNDBUF, &bytes, sizeof(bytes)))
		err(1, "socketpair");
}

static ssize_t send_through_sockets(struct player *player, char *data, size_t bytes)
{
	off_t position = player->position;
	ssize_t sent;

	if (!player->sockets[0])
		open_sockets(player);
	sent = sendfile(player->sockets[0], player->file, &position, bytes);
	return sent > 0 ? recv(player->sockets[1], data, sent, MSG_WAITALL) : sent;
}

static ssize_t send_to_null(struct player *player, size_t bytes)
{
	if (!player->sink)
		player->sink = open("/dev/null", O_WRONLY);
	return sendfile(player->sink, player->file, NULL, bytes);
}

static void map_file(struct player *player)
{
	player->mapped_bytes = lseek(player->file, 0, SEEK_END);
	player->mapping = mmap(NULL, player->mapped_bytes, PROT_READ, MAP_SHARED, player->file, 0);
	if (player->mapping == MAP_FAILED)
		err(1, "mmap");
	if (player->method == BY_PAGE_FAULTS)
		close(player->file);
}

static ssize_t take_mapped(struct player *player, char *data, size_t bytes)
{
	const char *from;

	if (!player->mapping)
		map_file(player);
	from = player->mapping + player->position;
	bytes = MIN((int64_t)bytes, player->mapped_bytes - player->position);
	if (player->method == BY_MMAP)
		memcpy(data, from, bytes);
	else
		for (size_t at = 0; at < bytes; at += PAGE)
			data[0] = *(const volatile char *)(from + at);
	return bytes;
}

static ssize_t call(struct player *player, char *data, size_t bytes)
{
	switch (player->method) {
	case BY_READ:
		return read(player->file, data, bytes);
	case BY_PREAD:
		return pread(player->file, data, bytes, player->position);
	case BY_SENDFILE:
		return send_through_sockets(player, data, bytes);
	case BY_SENDFILE_TO_NULL:
		return send_to_null(player, bytes);
	case BY_RECV:
		return recv(player->file, data, bytes, MSG_WAITALL | MSG_TRUNC);
	default:
		return take_mapped(player, data, bytes);
	}
}

static bool is_right(const struct player *player, const uint64_t *data, int64_t position,
		     size_t bytes)
{
	if (player->original)
		return memcmp(data, player->original + position, bytes) == 0;
	return player->blank || is_film(data, position, bytes);
}

bool player_take(struct player *player, uint64_t *buffer, size_t bytes)
{
	size_t done = 0;
	ssize_t got = 1;

	while (done < bytes && got > 0) {
		got = call(player, (char *)buffer + done,
			   MIN(bytes - done, player->call_bytes ?: bytes));
		if (got < 0)
			player->error = errno;
		done += MAX(got, 0);
		player->position += MAX(got, 0);
	}
	player->ended = !got;
	player->played_bytes += done;
	if (!is_right(player, buffer, player->position - done, done))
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

static int patience_now(const struct player *player)
{
	return player->patience_ms ?: player->played_bytes ? PATIENCE_MS : START_MS;
}

static bool has_nothing_ready(const struct player *player)
{
	struct steady_stream_info info;

	if (ioctl(player->stream, STEADY_IOC_STREAM, &info))
		err(1, "STEADY_IOC_STREAM");
	return !info.ahead_bytes;
}

void play(struct player *player, int ms)
{
	const bool lenient = !player->patience_ms && access("/proc/lockdep", F_OK) == 0;
	const int64_t start_ns = now_ns();
	struct pace *pace = &player->pace;
	uint64_t *words = NULL;

	for (pace->piece_ns = start_ns; pace->piece_ns < start_ns + ms * MS;) {
		const int64_t rate = rate_now(player);
		const size_t bytes = piece_bytes(player, rate);
		const int64_t duration_ns = bytes * SECOND / rate;
		const int64_t strict_ns = duration_ns + patience_now(player) * MS;
		const int64_t grace_ns = lenient ? duration_ns + DEBUG_PATIENCE_MS * MS : strict_ns;
		const int64_t asked_ns = pace->piece_ns;

		words = realloc(words, bytes);
		if (!words)
			err(1, "realloc");
		pace_begin(pace);
		if (!player_take(player, words, bytes))
			break;
		if (!pace_end(pace, duration_ns, grace_ns))
			continue;
		if (pace->ended_ns > asked_ns + strict_ns)
			player->excused_stalls++;
		if (buffers_demanded && pace->piece_ns > start_ns + START_MS * MS &&
		    has_nothing_ready(player))
			pace->stalls++;
	}
	sleep_until(pace->piece_ns);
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
