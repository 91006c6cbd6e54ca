// SPDX-License-Identifier: GPL-2.0
/*
 * The threads keep the program's name, by which steadyd knows to give them no stream.
 *
 * Copies and scans use O_DIRECT. They thus always reach the disk, fetch nothing for a player,
 * and push nothing of the user's out of the page cache.
 */
#include <errno.h>
#include <sys/sendfile.h>

#include "shared/trial/readers.h"
#include "shared/util/clock.h"
#include "shared/util/scoped.h"

#define PIECES_PER_SECOND 10
#define PIECE_NS (NSEC_PER_SEC / PIECES_PER_SECOND)
/* A piece is asked for so long before it is due. */
#define LEAD_NS NSEC_PER_SEC
/* Late pieces that are closer together than this are one stall to a viewer. */
#define STALL_GAP_NS NSEC_PER_SEC
#define DROP_BYTES (4 * MIB)

#define COPY_BYTES MIB
#define SCAN_BYTES (64 * KIB)

/* A thousand threads must fit a small address space. */
#define STACK_BYTES (256 * KIB)

static bool goes_on(const struct stage *stage)
{
	return !stage->error && clock_now_ns() < stage->end_ns;
}

/* sendfile() waits for the page cache as read() does, and spares a small machine the copy. */
static void take_piece(struct player *player)
{
	const uint64_t end = player->bytes + howmany(player->rate, PIECES_PER_SECOND);

	while (player->bytes < end) {
		off_t offset = (off_t)(player->excerpt->offset + player->bytes);
		const ssize_t got = sendfile(player->stage->sink, player->fd, &offset,
					     MIN(end - player->bytes, DROP_BYTES));

		if (got <= 0) {
			player->stage->error = got ? errno : ENODATA;
			return;
		}
		player->bytes += got;
	}
}

/* Returns when the piece came. What happens after the round's end does not count. */
static int64_t await_piece(struct player *player)
{
	const uint64_t before = player->bytes;
	int64_t came_ns, end_ns;

	take_piece(player);
	came_ns = clock_now_ns();
	end_ns = player->stage->end_ns;
	if (player->bytes / DROP_BYTES != before / DROP_BYTES)
		excerpt_drop(player->excerpt, player->excerpt->offset + player->bytes);
	return MIN(came_ns, end_ns);
}

/* The film starts with its first piece. It stands still while one is late, and then goes on. */
static void *play(void *argument)
{
	struct player *player = argument;
	int64_t next_ns = await_piece(player), resumed_ns = 0;

	player->start_wait_ns = MAX(next_ns - player->asked_ns, 0);
	/* One that never started has not played either. */
	if (!goes_on(player->stage) && player->start_wait_ns > LEAD_NS) {
		player->stalls = 1;
		player->frozen_ns = player->start_wait_ns - LEAD_NS;
	}

	while (goes_on(player->stage)) {
		int64_t came_ns, due_ns;

		next_ns += PIECE_NS;
		due_ns = next_ns + LEAD_NS;
		if (next_ns > clock_now_ns())
			clock_sleep_ns(next_ns - clock_now_ns());
		came_ns = await_piece(player);
		if (came_ns <= due_ns)
			continue;
		player->stalls += !player->stalls || due_ns - resumed_ns > STALL_GAP_NS;
		player->frozen_ns += came_ns - due_ns;
		next_ns += came_ns - due_ns;
		resumed_ns = came_ns;
	}
	return NULL;
}

static uint64_t pick(struct rival *rival, uint64_t choices)
{
	return (uint64_t)(erand48(rival->random) * (double)choices);
}

static const struct film_file *pick_film(struct rival *rival)
{
	const struct films *films = rival->stage->films;

	return &films->items[pick(rival, films->count)];
}

/* Returns whether there were so many bytes. */
static bool read_direct(struct rival *rival, const struct film_file *film, char *buffer,
			size_t bytes, uint64_t offset)
{
	const ssize_t got = buffer ? pread(film->fd, buffer, bytes, (off_t)offset) : -1;

	if (got < 0)
		rival->stage->error = buffer ? errno : ENOMEM;
	return got == (ssize_t)bytes;
}

/* Each file is read from a random place to its end. */
static void *copy(void *argument)
{
	auto_free char *buffer = aligned_alloc(SCAN_BYTES, COPY_BYTES);
	struct rival *rival = argument;

	while (goes_on(rival->stage)) {
		const struct film_file *film = pick_film(rival);
		uint64_t offset = pick(rival, film->size / COPY_BYTES) * COPY_BYTES;

		for (;
		     goes_on(rival->stage) && read_direct(rival, film, buffer, COPY_BYTES, offset);
		     offset += COPY_BYTES)
			rival->stage->copied_bytes += COPY_BYTES;
	}
	return NULL;
}

static void *scan(void *argument)
{
	auto_free char *buffer = aligned_alloc(SCAN_BYTES, SCAN_BYTES);
	struct rival *rival = argument;

	while (goes_on(rival->stage)) {
		const struct film_file *film = pick_film(rival);

		if (read_direct(rival, film, buffer, SCAN_BYTES,
				pick(rival, film->size / SCAN_BYTES) * SCAN_BYTES))
			rival->stage->scans++;
	}
	return NULL;
}

static enum exit_status start(pthread_t *thread, void *(*work)(void *), void *argument)
{
	pthread_attr_t attributes;
	int error;

	pthread_attr_init(&attributes);
	pthread_attr_setstacksize(&attributes, STACK_BYTES);
	error = pthread_create(thread, &attributes, work, argument);
	pthread_attr_destroy(&attributes);
	return error ? fail_errno(error, "cannot start a thread") : EXIT_OK;
}

enum exit_status player_start(struct player *player)
{
	return start(&player->thread, play, player);
}

enum exit_status rival_start_copy(struct rival *rival)
{
	return start(&rival->thread, copy, rival);
}

enum exit_status rival_start_scan(struct rival *rival)
{
	return start(&rival->thread, scan, rival);
}
