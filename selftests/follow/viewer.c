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
#include <sys/mman.h>
#include <sys/param.h>
#include <sys/sendfile.h>
#include <unistd.h>

#include "../lib/clock.h"
#include "../lib/number.h"

#define PERIOD_NS (SECOND / 10)
#define GRACE_NS SECOND
#define PAGE (4 * KIB)
#define PORT 8080

static const char usage[] =
	"usage: viewer read|pread|sendfile|mmap|http RATE SECONDS FILE\n"
	"Plays FILE, or - for standard input, and prints as JSON how far it fell behind.\n"
	"With http, it asks 127.0.0.1:8080 for the file.";

struct source {
	int fd;
	const volatile char *mapping;
	int64_t size;
	int64_t position;
	char *buffer;
	int sink;
};

static ssize_t by_read(struct source *source, ssize_t bytes)
{
	return read(source->fd, source->buffer, bytes);
}

static ssize_t by_pread(struct source *source, ssize_t bytes)
{
	return pread(source->fd, source->buffer, bytes, source->position);
}

static ssize_t by_sendfile(struct source *source, ssize_t bytes)
{
	return sendfile(source->sink, source->fd, NULL, bytes);
}

/* It keeps only the mapping. */
static ssize_t by_mmap(struct source *source, ssize_t bytes)
{
	if (!source->mapping) {
		source->size = lseek(source->fd, 0, SEEK_END);
		source->mapping = mmap(NULL, source->size, PROT_READ, MAP_SHARED, source->fd, 0);
		if (source->mapping == MAP_FAILED)
			return -1;
		close(source->fd);
	}
	bytes = MIN(bytes, source->size - source->position);
	for (ssize_t at = 0; at < bytes; at += PAGE)
		source->buffer[0] = source->mapping[source->position + at];
	return bytes;
}

/* MSG_TRUNC spares emulation a copy. */
static ssize_t by_http(struct source *source, ssize_t bytes)
{
	return recv(source->fd, source->buffer, bytes, MSG_WAITALL | MSG_TRUNC);
}

static const struct method {
	const char *name;
	ssize_t (*take)(struct source *source, ssize_t bytes);
} methods[] = {
	{ "read", by_read }, { "pread", by_pread }, { "sendfile", by_sendfile },
	{ "mmap", by_mmap }, { "http", by_http },   { 0 },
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

static void take_piece(const struct method *method, struct source *source, ssize_t bytes)
{
	const ssize_t got = method->take(source, bytes);

	if (got < 0)
		err(1, "cannot read");
	if (got != bytes)
		errx(1, "the file is too short");
	source->position += bytes;
}

static void play(const struct method *method, struct source *source, ssize_t piece, int64_t ns,
		 int64_t opened_ns)
{
	int64_t began_ns, behind_ns = 0;

	take_piece(method, source, piece);
	began_ns = now_ns();
	for (int64_t ask_ns = began_ns + PERIOD_NS; now_ns() < began_ns + ns; ask_ns += PERIOD_NS) {
		sleep_until(ask_ns);
		take_piece(method, source, piece);
		behind_ns = MAX(behind_ns, now_ns() - ask_ns);
	}
	printf("{\"start_ms\": %lld, \"behind_ms\": %lld, \"stalled\": %s}\n",
	       (began_ns - opened_ns) / MS, behind_ns / MS,
	       behind_ns > GRACE_NS ? "true" : "false");
}

int main(int argc, char **argv)
{
	const struct method *method = methods;
	const int64_t opened_ns = now_ns();
	struct source source = { .fd = STDIN_FILENO };
	ssize_t piece;

	while (argc == 5 && method->name && strcmp(method->name, argv[1]) != 0)
		method++;
	if (argc != 5 || !method->name)
		errx(2, "%s", usage);
	piece = parse_number(argv[2], 10, 1000 * MIB) / (SECOND / PERIOD_NS);
	source.buffer = malloc(piece);
	source.sink = open("/dev/null", O_WRONLY);
	if (strcmp(argv[4], "-") != 0)
		source.fd = method->take == by_http ? request(argv[4]) : open(argv[4], O_RDONLY);
	if (source.fd < 0 || !source.buffer)
		err(1, "%s", argv[4]);
	play(method, &source, piece, parse_number(argv[3], 0, 3600) * SECOND, opened_ns);
	free(source.buffer);
	return 0;
}
