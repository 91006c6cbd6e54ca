/* SPDX-License-Identifier: GPL-2.0 */
/* The body of one response, on its way into the socket. */
#ifndef STEADY_SERVE_BODY_WRITER_H
#define STEADY_SERVE_BODY_WRITER_H

#include "shared/http/http.h"
#include "src/steady-serve/pacing.h"
#include "src/steady-serve/playbacks.h"

struct body_writer {
	struct playback_ref ref;
	struct client client;
	/* Its offset follows what has been read. */
	struct play_item item;
	/* By how much its source has put the start off. */
	int64_t delay_ns;
	struct pace pace;
	bool is_chunked, is_reserved;
	/* Whether the client has closed its side, and so may have gone. */
	bool has_hung_up;
	/* Whether any of the present range has been read. */
	bool has_read;
	/* What is in memory beside the stream's buffer: it was read early, or has just been written. */
	struct range cached;
	/* The most that is sent at once. */
	size_t piece_bytes;
	/* Why it cannot go on, or NULL; and whether the client may be back for more. */
	const char *ending;
	bool may_return;
};

void writer_begin(struct body_writer *writer);

/* Notes how far the title's file has been read. */
void writer_note_offset(struct body_writer *writer, uint64_t offset);

/* A unit that is due at that time of play has been sent. */
void writer_mark(struct body_writer *writer, int64_t due_ns);

/* Each of these returns false once the writer has an ending. */
bool writer_write(struct body_writer *writer, const void *data, size_t size);
/* Sends at most a piece of the file, from @offset up to @end, and moves that on. */
bool writer_send_piece(struct body_writer *writer, uint64_t *offset, uint64_t end);
/* Gives a request that has been overtaken, and is still being read, a playback of its own. */
bool writer_keep_playback(struct body_writer *writer);
/* Waits until the bytes may be read from the item's file, which may be another by then. */
bool writer_await(struct body_writer *writer, uint64_t start, uint64_t end);
bool writer_sleep(struct body_writer *writer, int64_t until_ns);
bool writer_fail(struct body_writer *writer, const char *ending);
/* For an error of reading. */
bool writer_fail_errno(struct body_writer *writer, int error);

#endif
