// SPDX-License-Identifier: GPL-2.0
/*
 * Notes from the module itself which streams there were and when, so that a benchmark need not
 * believe the daemon's log. On SIGTERM it prints a line of JSON for each; refusals come at once.
 */
#include <err.h>
#include <signal.h>
#include <stdio.h>
#include <steady.h>
#include <string.h>
#include <unistd.h>

#include "../lib/clock.h"

#define PERIOD_NS (50 * MS)
#define STREAMS_MAX 4096

struct life {
	struct steady_stream_info last;
	uint64_t first_inode;
	int64_t began_ns;
	int64_t ended_ns;
};

static struct life lives[STREAMS_MAX];
static int nr_lives;
static volatile sig_atomic_t is_stopped;

static void stop(int signal_number)
{
	is_stopped = signal_number;
}

static struct life *find_life(const struct steady_stream_info *stream)
{
	for (int i = nr_lives - 1; i >= 0; i--)
		if (lives[i].last.id == stream->id)
			return &lives[i];
	if (nr_lives == STREAMS_MAX)
		errx(1, "there have been over %d streams", STREAMS_MAX);
	lives[nr_lives] = (struct life){ .first_inode = stream->inode, .began_ns = now_ns() };
	return &lives[nr_lives++];
}

static void note_streams(void)
{
	static struct steady_stream_info streams[STREAMS_MAX];
	const int count = steady_list_streams(0, streams, STREAMS_MAX, sizeof(*streams));

	if (count < 0)
		errx(1, "cannot list streams: %s", strerror(-count));
	for (int i = 0; i < count; i++) {
		struct life *life = find_life(&streams[i]);

		life->last = streams[i];
		if (!streams[i].revoked)
			life->ended_ns = now_ns();
	}
}

static void print_refusals(int listener)
{
	struct steady_event event;

	while (read(listener, &event, sizeof(event)) == sizeof(event))
		if (event.kind == STEADY_EVENT_REFUSAL)
			printf("{\"refusal\": %u, \"inode\": %llu, \"at_ms\": %lld}\n",
			       event.reason, event.inode, now_ns() / MS);
}

static void print_life(const struct life *life)
{
	printf("{\"stream\": %llu, \"inode\": %ju, \"began_ms\": %lld, \"ended_ms\": %lld, "
	       "\"rate\": %llu, \"misses\": %llu, \"jumps\": %llu}\n",
	       life->last.id, (uintmax_t)life->first_inode, life->began_ns / MS,
	       life->ended_ns / MS, life->last.rate, life->last.misses, life->last.jumps);
}

int main(void)
{
	const int listener = steady_listen(sizeof(struct steady_event));

	if (listener < 0)
		errx(1, "cannot listen: %s", strerror(-listener));
	signal(SIGTERM, stop);
	while (!is_stopped) {
		note_streams();
		print_refusals(listener);
		sleep_until(now_ns() + PERIOD_NS);
	}
	for (int i = 0; i < nr_lives; i++)
		print_life(&lives[i]);
	return 0;
}
