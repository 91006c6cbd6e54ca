// SPDX-License-Identifier: GPL-2.0
/*
 * usage: segmenter [-b] [-p|-s] FILE PATTERN
 *
 * Records FILE in segments as `steadyctl record` does, but with no reservation, and so on the
 * host. A thread plays the encoder. It writes pieces that end within packets, and after each
 * fifth of the file it waits until a cut is due.
 *
 *   -b  first rewrite FILE as a broadcaster would send it: no packet is marked for random
 *       access, and the tables come a few packets late
 *   -p  send it through a socket of packets, which cannot take bytes back
 *   -s  send it through a stream socket
 */
#include <err.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

#include "shared/util/util.h"
#include "shared/record/recorder.h"

#define SEGMENT_NS (300 * NSEC_PER_MSEC)
#define PARTS 5
#define PIECE_BYTES 333
#define TABLES_LATE_BY 5
/* FFmpeg's choice. */
#define FIRST_PMT_PID 0x1000

static struct segment_manager manager;
static uint8_t *data;
static size_t size;
static int ends[2];

static bool is_table(const uint8_t *packet)
{
	const unsigned int pid = (packet[1] & 0x1f) << 8 | packet[2];

	return !pid || pid >= FIRST_PMT_PID;
}

static void swap_with_next(uint8_t *packet)
{
	uint8_t copy[PACKET_BYTES];

	memcpy(copy, packet, PACKET_BYTES);
	memcpy(packet, packet + PACKET_BYTES, PACKET_BYTES);
	memcpy(packet + PACKET_BYTES, copy, PACKET_BYTES);
}

static void imitate_broadcast(void)
{
	for (uint8_t *packet = data; packet < data + size; packet += PACKET_BYTES)
		if ((packet[3] & 0x20) && packet[4])
			packet[5] &= ~0x40;
	for (int round = 0; round < TABLES_LATE_BY; round++)
		for (size_t at = size - PACKET_BYTES; at; at -= PACKET_BYTES)
			if (is_table(data + at - PACKET_BYTES) && !is_table(data + at))
				swap_with_next(data + at - PACKET_BYTES);
}

static void await_cut(void)
{
	do
		usleep(100000);
	while (!segments_is_cut_due(&manager));
}

static void *encode(void *nothing)
{
	for (size_t at = 0, part = 1; at < size; at += PIECE_BYTES) {
		if (at > part * size / PARTS) {
			await_cut();
			part++;
		}
		if (write(ends[1], data + at, MIN(PIECE_BYTES, size - at)) < 0)
			err(1, "write");
		usleep(50);
	}
	close(ends[1]);
	return nothing;
}

static void map_file(const char *path)
{
	const int fd = open(path, O_RDWR);

	size = lseek(fd, 0, SEEK_END);
	data = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	if (data == MAP_FAILED)
		err(1, "%s", path);
}

int main(int argc, char **argv)
{
	static struct input input;
	static struct copy_loop loop = { &input, &manager, .stream = -1, .signals = -1 };
	static struct watcher watcher;
	static struct pattern pattern;
	bool is_broadcast = false;
	int socket_type = 0;
	pthread_t encoder;

	for (int option; (option = getopt(argc, argv, "bps")) >= 0;) {
		if (option == 'b')
			is_broadcast = true;
		else
			socket_type = option == 's' ? SOCK_STREAM : SOCK_SEQPACKET;
	}
	if (argc - optind != 2)
		errx(2, "usage: segmenter [-b] [-p|-s] FILE PATTERN");
	map_file(argv[optind]);
	if (is_broadcast)
		imitate_broadcast();
	if (socket_type ? socketpair(AF_UNIX, socket_type, 0, ends) : pipe(ends))
		err(1, "cannot connect the encoder");

	manager.pattern = &pattern;
	manager.segment_ns = SEGMENT_NS;
	manager.watcher = &watcher;
	if (pattern_parse(&pattern, argv[optind + 1], SEGMENT_NS) || input_open(&input, ends[0]) ||
	    segments_open(&manager) || segments_start(&manager) ||
	    pthread_create(&encoder, NULL, encode, NULL))
		return 1;
	copy_loop_run(&loop);
	segments_stop(&manager);
	segments_close(&manager);
	return loop.read_error || loop.write_error || input.kept;
}
