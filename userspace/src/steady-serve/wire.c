// SPDX-License-Identifier: GPL-2.0
/*
 * libmicrohttpd can send a file without copying, but only all of it and at its own pace. So
 * it sends the headers, and the connection's thread writes the body to the socket from here.
 *
 * Nothing is read until the socket can take it, and the socket is kept nearly empty.
 */
#include <errno.h>
#include <fcntl.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/sendfile.h>
#include <sys/socket.h>

#include "shared/util/clock.h"
#include "src/steady-serve/options.h"
#include "src/steady-serve/wire.h"

#define PIECES_PER_SECOND 16
#define PIECE_MIN (8 * KIB)
#define PIECE_MAX (256 * KIB)
/* A client that states no buffer is taken to have this much in hand when it starts to play. */
#define PREROLL_NS NSEC_PER_SEC
/* How long a client may keep a request open once it has sent the next. */
#define OVERLAP_NS (NSEC_PER_SEC / 4)
#define LOOK_NS (NSEC_PER_SEC / 2)

bool wire_fail(struct wire *wire, const char *ending)
{
	wire->ending = wire->ending ?: ending;
	return false;
}

bool wire_fail_errno(struct wire *wire, int error)
{
	if (abs(error) == ESTALE)
		return wire_fail(wire, "the file was cut short");
	if (abs(error) != EPIPE && abs(error) != ECONNRESET)
		return wire_fail(wire, strerrordesc_np(abs(error)));
	wire->may_return = true;
	return wire_fail(wire, stopping ? "the server stopped" : "the client left");
}

void wire_begin(struct wire *wire)
{
	const uint64_t rate = wire->claim.title->rate;
	const int piece =
		rate ? MIN(MAX(rate / PIECES_PER_SECOND, PIECE_MIN), PIECE_MAX) : PIECE_MAX;

	wire->piece_bytes = piece;
	/* The stream reads ahead, and so that must not be done twice. */
	if (wire->is_reserved)
		posix_fadvise(wire->claim.fd, 0, 0, POSIX_FADV_RANDOM);
	setsockopt(wire->ticket.socket, IPPROTO_TCP, TCP_NOTSENT_LOWAT, &piece, sizeof(piece));
	/* This also sends the headers, which may be waiting for more. */
	setsockopt(wire->ticket.socket, IPPROTO_TCP, TCP_NODELAY, &(int){ true }, sizeof(int));
}

/* Returns 1 if @events have come, 0 at @until_ns, or -1 if the wire has ended. */
static int await(struct wire *wire, short events, int64_t until_ns)
{
	for (;;) {
		const int64_t left_ns = MIN(MAX(until_ns - clock_now_ns(), 0), LOOK_NS);
		struct pollfd socket = { wire->ticket.socket, .events = events };

		ppoll(&socket, 1, &(struct timespec){ .tv_nsec = left_ns }, NULL);
		if (stopping || (socket.revents & (POLLERR | POLLHUP))) {
			wire_fail_errno(wire, EPIPE);
			return -1;
		}
		if (socket.revents || !left_ns)
			return !!socket.revents;
	}
}

bool wire_sleep(struct wire *wire, int64_t until_ns)
{
	return await(wire, 0, until_ns) >= 0;
}

static bool await_client(struct wire *wire)
{
	int ret = await(wire, POLLOUT, 0);

	if (ret)
		return ret > 0;
	ret = await(wire, POLLOUT, clock_now_ns() + options.pause_ns);
	pace_note_wait(&wire->pace, clock_now_ns());
	return ret ? ret > 0 : wire_fail(wire, "the client paused for too long");
}

bool wire_keep_playback(struct wire *wire)
{
	if (!wire->ticket.playback || wire->ticket.playback->owner == &wire->ticket)
		return true;
	if (await(wire, POLLRDHUP, clock_now_ns() + OVERLAP_NS))
		return wire_fail_errno(wire, EPIPE);
	if (register_reclaim(&wire->ticket, &wire->client, &wire->claim).cause)
		return wire_fail(wire, "it was overtaken by the client's next request");
	return true;
}

/* Waits until some of @size may go, and returns how much; 0 if the wire has ended. */
static size_t await_turn(struct wire *wire, uint64_t size)
{
	int64_t until_ns = 0;
	uint64_t room = 0;

	while (!wire->ending && !(room = pace_room(&wire->pace, clock_now_ns(), &until_ns)))
		wire_sleep(wire, until_ns);
	if (wire->ending || !await_client(wire) || !wire_keep_playback(wire))
		return 0;
	return MIN(MIN(size, room), wire->piece_bytes);
}

static bool send_all(struct wire *wire, const char *data, size_t size, int flags)
{
	while (size) {
		const ssize_t sent = send(wire->ticket.socket, data, size, flags | MSG_NOSIGNAL);

		if (sent < 0 &&
		    (errno == EAGAIN ? !await_client(wire) : !wire_fail_errno(wire, errno)))
			return false;
		data += MAX(sent, 0);
		size -= MAX(sent, 0);
	}
	return true;
}

static bool begin_piece(struct wire *wire, size_t size)
{
	char line[32];

	if (!size || !wire->is_chunked)
		return size;
	return send_all(wire, line, snprintf(line, sizeof(line), "%zx\r\n", size), MSG_MORE);
}

static bool end_piece(struct wire *wire, size_t size)
{
	struct playback *playback = wire->ticket.playback;

	wire->pace.sent += size;
	if (playback) {
		pthread_mutex_lock(&playback->lock);
		playback->bytes += size;
		pthread_mutex_unlock(&playback->lock);
	}
	return !wire->is_chunked || send_all(wire, "\r\n", 2, 0);
}

bool wire_write(struct wire *wire, const void *data, size_t size)
{
	for (const char *at = data; size;) {
		const size_t piece = await_turn(wire, size);

		if (!begin_piece(wire, piece) ||
		    !send_all(wire, at, piece, wire->is_chunked ? MSG_MORE : 0) ||
		    !end_piece(wire, piece))
			return false;
		at += piece;
		size -= piece;
	}
	return true;
}

bool wire_await(struct wire *wire, uint64_t start, uint64_t end)
{
	return wire->claim.source->await(wire, start, end);
}

bool wire_send_piece(struct wire *wire, uint64_t *offset, uint64_t end)
{
	const struct title_source *source = wire->claim.source;
	off_t at = *offset;
	size_t piece;

	if (source->limit && !source->limit(wire, at, &end))
		return false;
	piece = await_turn(wire, end - at);
	if (!piece || !wire_await(wire, at, at + piece) || !begin_piece(wire, piece))
		return false;

	/* A piece that is no chunk can end anywhere, and then the next waits its turn. */
	for (size_t left = piece; left && (left == piece || wire->is_chunked);) {
		const ssize_t sent = sendfile(wire->ticket.socket, wire->claim.fd, &at, left);

		if (sent > 0)
			left -= sent;
		else if (!sent || errno != EAGAIN)
			return wire_fail_errno(wire, sent ? errno : ESTALE);
		else if (!await_client(wire))
			return false;
	}

	end = at - *offset;
	*offset = at;
	wire_note_offset(wire, at);
	return end_piece(wire, end);
}

void wire_note_offset(struct wire *wire, uint64_t offset)
{
	struct playback *playback = wire->ticket.playback;

	wire->claim.offset = offset;
	wire->has_read = true;
	if (!playback)
		return;
	pthread_mutex_lock(&playback->lock);
	if (playback->owner == &wire->ticket) {
		playback->bearing.offset = offset;
		guide_note_read(&playback->guide, offset);
	}
	pthread_mutex_unlock(&playback->lock);
}

/* Room for the socket. A layered title's plan is a fragment early as it is. */
static int64_t lead_ns(const struct wire *wire)
{
	const struct steady_index *index = wire->claim.title->index;

	return index && index->nr_fragments ? 0 : NSEC_PER_SEC / 2;
}

void wire_mark(struct wire *wire, int64_t due_ns)
{
	const int64_t late_ns = pace_mark(&wire->pace, due_ns, clock_now_ns()) - PREROLL_NS;
	struct playback *playback = wire->ticket.playback;

	if (!playback)
		return;
	pthread_mutex_lock(&playback->lock);
	drift_add(&playback->drift, late_ns);
	if (playback->owner == &wire->ticket)
		guide_plan(&playback->guide, wire->claim.offset,
			   wire->pace.origin_ns + due_ns - lead_ns(wire));
	pthread_mutex_unlock(&playback->lock);
}
