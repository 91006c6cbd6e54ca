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
#include "src/steady-serve/body_writer.h"
#include "src/steady-serve/options.h"

#define PIECES_PER_SECOND 16
#define PIECE_MIN (8 * KIB)
#define PIECE_MAX (256 * KIB)
/* A client that states no buffer is taken to have this much in hand when it starts to play. */
#define PREROLL_NS NSEC_PER_SEC
/* How long a client may keep a request open once it has sent the next. */
#define OVERLAP_NS (NSEC_PER_SEC / 4)
#define LOOK_NS (NSEC_PER_SEC / 2)

bool writer_fail(struct body_writer *writer, const char *ending)
{
	writer->ending = writer->ending ?: ending;
	return false;
}

bool writer_fail_errno(struct body_writer *writer, int error)
{
	if (abs(error) == ESTALE)
		return writer_fail(writer, "the file was cut short");
	if (abs(error) != EPIPE && abs(error) != ECONNRESET)
		return writer_fail(writer, strerrordesc_np(abs(error)));
	writer->may_return = true;
	return writer_fail(writer, stopping ? "the server stopped" : "the client left");
}

void writer_begin(struct body_writer *writer)
{
	const uint64_t rate = writer->item.title->rate;
	const int piece =
		rate ? MIN(MAX(rate / PIECES_PER_SECOND, PIECE_MIN), PIECE_MAX) : PIECE_MAX;

	writer->piece_bytes = piece;
	/* The stream reads ahead, and so that must not be done twice. */
	if (writer->is_reserved)
		posix_fadvise(writer->item.fd, 0, 0, POSIX_FADV_RANDOM);
	setsockopt(writer->ref.socket, IPPROTO_TCP, TCP_NOTSENT_LOWAT, &piece, sizeof(piece));
	/* This also sends the headers, which may be waiting for more. */
	setsockopt(writer->ref.socket, IPPROTO_TCP, TCP_NODELAY, &(int){ true }, sizeof(int));
}

/* Returns 1 if @events have come, 0 at @until_ns, or -1 if the writer has ended. */
static int await(struct body_writer *writer, short events, int64_t until_ns)
{
	for (;;) {
		const int64_t left_ns = MIN(MAX(until_ns - clock_now_ns(), 0), LOOK_NS);
		struct pollfd socket = { writer->ref.socket, .events = events };

		ppoll(&socket, 1, &(struct timespec){ .tv_nsec = left_ns }, NULL);
		if (stopping || (socket.revents & (POLLERR | POLLHUP))) {
			writer_fail_errno(writer, EPIPE);
			return -1;
		}
		if (socket.revents || !left_ns)
			return !!socket.revents;
	}
}

/*
 * A client that has gone looks like one that has only closed its side, until it is sent something.
 * The next chunk may be long in coming, but its size can begin with a zero, which can go at once.
 */
bool writer_sleep(struct body_writer *writer, int64_t until_ns)
{
	if (writer->is_chunked && !writer->has_hung_up) {
		const int ret = await(writer, POLLRDHUP, until_ns);

		if (ret <= 0)
			return !ret;
		writer->has_hung_up = true;
		send(writer->ref.socket, "0", 1, MSG_NOSIGNAL);
	}
	return await(writer, 0, until_ns) >= 0;
}

static bool await_client(struct body_writer *writer)
{
	int ret = await(writer, POLLOUT, 0);

	if (ret)
		return ret > 0;
	ret = await(writer, POLLOUT, clock_now_ns() + options.pause_ns);
	pace_note_wait(&writer->pace, clock_now_ns());
	return ret ? ret > 0 : writer_fail(writer, "the client paused for too long");
}

bool writer_keep_playback(struct body_writer *writer)
{
	if (!writer->ref.playback || writer->ref.playback->owner == &writer->ref)
		return true;
	if (await(writer, POLLRDHUP, clock_now_ns() + OVERLAP_NS))
		return writer_fail_errno(writer, EPIPE);
	if (playbacks_reacquire(&writer->ref, &writer->client, &writer->item).cause)
		return writer_fail(writer, "it was overtaken by the client's next request");
	return true;
}

/* Waits until some of @size may go, and returns how much; 0 if the writer has ended. */
static size_t await_turn(struct body_writer *writer, uint64_t size)
{
	int64_t until_ns = 0;
	uint64_t room = 0;

	while (!writer->ending && !(room = pace_room(&writer->pace, clock_now_ns(), &until_ns)))
		writer_sleep(writer, until_ns);
	if (writer->ending || !await_client(writer) || !writer_keep_playback(writer))
		return 0;
	return MIN(MIN(size, room), writer->piece_bytes);
}

static bool send_all(struct body_writer *writer, const char *data, size_t size, int flags)
{
	while (size) {
		const ssize_t sent = send(writer->ref.socket, data, size, flags | MSG_NOSIGNAL);

		if (sent < 0 &&
		    (errno == EAGAIN ? !await_client(writer) : !writer_fail_errno(writer, errno)))
			return false;
		data += MAX(sent, 0);
		size -= MAX(sent, 0);
	}
	return true;
}

static bool begin_piece(struct body_writer *writer, size_t size)
{
	char line[32];

	if (!size || !writer->is_chunked)
		return size;
	return send_all(writer, line, snprintf(line, sizeof(line), "%zx\r\n", size), MSG_MORE);
}

static bool end_piece(struct body_writer *writer, size_t size)
{
	struct playback *playback = writer->ref.playback;

	writer->pace.sent += size;
	if (playback) {
		locked(&playback->lock, playback->bytes += size);
	}
	return !writer->is_chunked || send_all(writer, "\r\n", 2, 0);
}

bool writer_write(struct body_writer *writer, const void *data, size_t size)
{
	for (const char *at = data; size;) {
		const size_t piece = await_turn(writer, size);

		if (!begin_piece(writer, piece) ||
		    !send_all(writer, at, piece, writer->is_chunked ? MSG_MORE : 0) ||
		    !end_piece(writer, piece))
			return false;
		at += piece;
		size -= piece;
	}
	return true;
}

bool writer_await(struct body_writer *writer, uint64_t start, uint64_t end)
{
	return writer->item.source->await(writer, start, end);
}

bool writer_send_piece(struct body_writer *writer, uint64_t *offset, uint64_t end)
{
	const struct title_source *source = writer->item.source;
	off_t at = *offset;
	size_t piece;

	if (source->limit && !source->limit(writer, at, &end))
		return false;
	piece = await_turn(writer, end - at);
	if (!piece || !writer_await(writer, at, at + piece) || !begin_piece(writer, piece))
		return false;

	/* A piece that is no chunk can end anywhere, and then the next waits its turn. */
	for (size_t left = piece; left && (left == piece || writer->is_chunked);) {
		const ssize_t sent = sendfile(writer->ref.socket, writer->item.fd, &at, left);

		if (sent > 0)
			left -= sent;
		else if (!sent || errno != EAGAIN)
			return writer_fail_errno(writer, sent ? errno : ESTALE);
		else if (!await_client(writer))
			return false;
	}

	end = at - *offset;
	*offset = at;
	writer_note_offset(writer, at);
	return end_piece(writer, end);
}

void writer_note_offset(struct body_writer *writer, uint64_t offset)
{
	struct playback *playback = writer->ref.playback;

	writer->item.offset = offset;
	writer->has_read = true;
	if (!playback)
		return;
	guard(&playback->lock);
	if (playback->owner == &writer->ref) {
		playback->position.offset = offset;
		cursor_note_read(&playback->cursor, offset);
	}
}

/* Room for the socket. A layered title's plan is a fragment early as it is. */
static int64_t lead_ns(const struct body_writer *writer)
{
	const struct steady_index *index = writer->item.title->index;

	return index && index->nr_fragments ? 0 : NSEC_PER_SEC / 2;
}

void writer_mark(struct body_writer *writer, int64_t due_ns)
{
	const int64_t late_ns = pace_mark(&writer->pace, due_ns, clock_now_ns()) - PREROLL_NS;
	struct playback *playback = writer->ref.playback;

	if (!playback)
		return;
	guard(&playback->lock);
	drift_add(&playback->drift, late_ns);
	if (playback->owner == &writer->ref)
		cursor_plan(&playback->cursor, writer->item.offset,
			    writer->pace.origin_ns + due_ns - lead_ns(writer));
}
