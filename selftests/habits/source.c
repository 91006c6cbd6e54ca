// SPDX-License-Identifier: GPL-2.0
#include <arpa/inet.h>
#include <err.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "../lib/clock.h"
#include "../lib/number.h"
#include "source.h"

#define POOL_THREADS 4
#define POOL_CALL_BYTES (16 * KIB)
#define SEGMENT_CALL_BYTES (32 * KIB)

static char buffer[MIB];

static struct pool {
	sem_t wanted[POOL_THREADS];
	sem_t done;
	struct source *source;
	int64_t bytes;
	unsigned int calls;
} pool;

static int open_or_exit(const char *path)
{
	const int fd = open(path, O_RDONLY);

	if (fd < 0)
		err(1, "%s", path);
	return fd;
}

static ssize_t note_call(struct source *source, ssize_t got)
{
	if (got < 0)
		err(1, "%s", source->path);
	if (!got)
		errx(1, "%s is too short", source->path);
	if (!source->first_bytes_ns)
		source->first_bytes_ns = now_ns();
	source->position += got;
	return got;
}

static void read_in_calls(struct source *source, int64_t bytes, int64_t call_bytes)
{
	while (bytes)
		bytes -= note_call(source, read(source->file, buffer, MIN(bytes, call_bytes)));
}

static void take_from_open_file(struct source *source, int64_t bytes)
{
	if (source->file < 0)
		source->file = open_or_exit(source->path);
	if (lseek(source->file, source->position, SEEK_SET) < 0)
		err(1, "%s", source->path);
	read_in_calls(source, bytes, sizeof(buffer));
}

static void *serve_pool(void *wanted)
{
	while (!sem_wait(wanted)) {
		struct source *source = pool.source;

		pool.bytes -= note_call(source,
					pread(source->file, buffer,
					      MIN(pool.bytes, POOL_CALL_BYTES), source->position));
		sem_post(&pool.done);
	}
	err(1, "sem_wait");
}

static void start_pool(struct source *source)
{
	pthread_t thread;

	pool.source = source;
	sem_init(&pool.done, 0, 0);
	for (int i = 0; i < POOL_THREADS; i++) {
		sem_init(&pool.wanted[i], 0, 0);
		if (pthread_create(&thread, NULL, serve_pool, &pool.wanted[i]))
			errx(1, "cannot start a thread");
	}
}

/* Like Jellyfin, it awaits each read, and another thread makes the next. */
static void take_range(struct source *source, int64_t bytes)
{
	if (!pool.source)
		start_pool(source);
	source->file = open_or_exit(source->path);
	for (pool.bytes = bytes; pool.bytes;) {
		sem_post(&pool.wanted[pool.calls++ % POOL_THREADS]);
		sem_wait(&pool.done);
	}
	close(source->file);
}

static void take_segment(struct source *source, int64_t bytes)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/%d.ts", source->path, source->pieces);
	source->file = open_or_exit(path);
	read_in_calls(source, bytes, SEGMENT_CALL_BYTES);
	close(source->file);
}

static void skip_header(const struct source *source)
{
	char header[4 * KIB] = "";
	size_t length = 0;

	while (!strstr(header, "\r\n\r\n"))
		if (length == sizeof(header) - 1 || read(source->file, &header[length++], 1) != 1)
			errx(1, "%s: the answer has no header", source->path);
	if (strncmp(header + strcspn(header, " "), " 200", 4) != 0)
		errx(1, "%s: %.*s", source->path, (int)strcspn(header, "\r"), header);
}

/* @address is PORT/PATH. */
static void request(struct source *source, const char *address)
{
	/* On loopback the buffers would grow to hold many seconds, and hide a stall. */
	const int buffer_bytes = 128 * KIB;
	char *path;
	const int port = (int)strtol(address, &path, 10);
	const struct sockaddr_in server = { .sin_family = AF_INET,
					    .sin_port = htons(port),
					    .sin_addr.s_addr = htonl(INADDR_LOOPBACK) };
	const int fd = socket(AF_INET, SOCK_STREAM, 0);

	if (fd < 0 || setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &buffer_bytes, sizeof(buffer_bytes)) ||
	    connect(fd, &server, sizeof(server)) ||
	    dprintf(fd, "GET %s HTTP/1.1\r\nHost: 127.0.0.1:%d\r\n\r\n", path, port) < 0)
		err(1, "%s", address);
	source->file = fd;
	skip_header(source);
}

/* MSG_TRUNC drops the data, which spares emulation a copy. */
static void receive(struct source *source, int64_t bytes)
{
	while (bytes)
		bytes -= note_call(source, recv(source->file, buffer,
						MIN(bytes, (int64_t)sizeof(buffer)), MSG_TRUNC));
}

static void take_by_http(struct source *source, int64_t bytes)
{
	if (source->file < 0)
		request(source, source->path);
	receive(source, bytes);
}

static void take_segment_by_http(struct source *source, int64_t bytes)
{
	char address[PATH_MAX];

	snprintf(address, sizeof(address), "%s/%d.ts", source->path, source->pieces);
	request(source, address);
	receive(source, bytes);
	close(source->file);
}

const struct way *find_way(const char *name)
{
	static const struct way ways[] = {
		{ "open", take_from_open_file }, { "ranges", take_range },
		{ "segments", take_segment },	 { "http", take_by_http },
		{ "hls", take_segment_by_http }, { 0 },
	};

	for (const struct way *way = ways; way->name; way++)
		if (!strcmp(way->name, name))
			return way;
	return NULL;
}
