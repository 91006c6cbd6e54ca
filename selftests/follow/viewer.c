// SPDX-License-Identifier: GPL-2.0
/*
 * A player that knows nothing of steady, and is linked statically. Once its first piece
 * has come it asks for one more every tenth of a second, which is due a second later.
 */
#include <arpa/inet.h>
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../lib/clock.h"
#include "../lib/pattern.h"
#include "../lib/number.h"
#include "../lib/player.h"

#define PERIOD_NS (SECOND / 10)
#define GRACE_NS SECOND
#define PORT 8080

static const char usage[] =
	"usage: viewer read|pread|sendfile|mmap|http RATE SECONDS FILE\n"
	"Plays FILE, or - for standard input, and prints as JSON how far it fell behind.\n"
	"With http, it asks 127.0.0.1:8080 for the file.";

static const struct way {
	const char *name;
	enum method method;
} ways[] = {
	{ "read", BY_READ },	    { "pread", BY_PREAD }, { "sendfile", BY_SENDFILE_TO_NULL },
	{ "mmap", BY_PAGE_FAULTS }, { "http", BY_RECV },   { 0 },
};

static int request(const char *path)
{
	const struct sockaddr_in server = { .sin_family = AF_INET,
					    .sin_port = htons(PORT),
					    .sin_addr.s_addr = htonl(INADDR_LOOPBACK) };
	const int fd = socket(AF_INET, SOCK_STREAM, 0);

	if (fd < 0 || connect(fd, &server, sizeof(server)) ||
	    dprintf(fd, "GET /%s HTTP/1.0\r\n\r\n", path) < 0)
		return -1;
	return fd;
}

static void take_piece(struct player *player, uint64_t *buffer, size_t bytes)
{
	if (player_take(player, buffer, bytes))
		return;
	if (player->error)
		errx(1, "cannot read: %s", strerror(player->error));
	errx(1, "the file is too short");
}

static void view(struct player *player, size_t piece, int64_t ns, int64_t opened_ns)
{
	uint64_t *buffer = aligned_buffer(piece);
	struct pace *pace = &player->pace;
	int64_t began_ns;

	take_piece(player, buffer, piece);
	began_ns = now_ns();
	for (pace->piece_ns = began_ns + PERIOD_NS; now_ns() < began_ns + ns;) {
		pace_begin(pace);
		take_piece(player, buffer, piece);
		pace_end(pace, PERIOD_NS, GRACE_NS);
	}
	printf("{\"start_ms\": %lld, \"behind_ms\": %lld, \"stalled\": %s}\n",
	       (began_ns - opened_ns) / MS, pace->furthest_behind_ns / MS,
	       pace->stalls ? "true" : "false");
	free(buffer);
}

int main(int argc, char **argv)
{
	const struct way *way = ways;
	const int64_t opened_ns = now_ns();
	struct player player = { .file = STDIN_FILENO, .blank = true };
	size_t piece;

	while (argc == 5 && way->name && strcmp(way->name, argv[1]) != 0)
		way++;
	if (argc != 5 || !way->name)
		errx(2, "%s", usage);
	piece = parse_number(argv[2], 10, 1000 * MIB) / (SECOND / PERIOD_NS);
	player.method = way->method;
	if (strcmp(argv[4], "-") != 0)
		player.file = way->method == BY_RECV ? request(argv[4]) : open(argv[4], O_RDONLY);
	if (player.file < 0)
		err(1, "%s", argv[4]);
	view(&player, piece, parse_number(argv[3], 0, 3600) * SECOND, opened_ns);
	return 0;
}
