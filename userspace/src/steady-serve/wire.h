/* SPDX-License-Identifier: GPL-2.0 */
/* The body of one response, on its way into the socket. */
#ifndef STEADY_SERVE_WIRE_H
#define STEADY_SERVE_WIRE_H

#include "shared/http/range.h"
#include "src/steady-serve/pace.h"
#include "src/steady-serve/register.h"

struct wire {
	struct ticket ticket;
	struct client client;
	/* Its offset follows what has been read. */
	struct claim claim;
	/* By how much its source has put the start off. */
	int64_t delay_ns;
	struct pace pace;
	bool is_chunked, is_reserved;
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

void wire_begin(struct wire *wire);

/* Notes how far the title's file has been read. */
void wire_note_offset(struct wire *wire, uint64_t offset);

/* A unit that is due at that time of play has been sent. */
void wire_mark(struct wire *wire, int64_t due_ns);

/* Each of these returns false once the wire has an ending. */
bool wire_write(struct wire *wire, const void *data, size_t size);
/* Sends at most a piece of the file, from @offset up to @end, and moves that on. */
bool wire_send_piece(struct wire *wire, uint64_t *offset, uint64_t end);
/* Gives a request that has been overtaken, and is still being read, a playback of its own. */
bool wire_keep_playback(struct wire *wire);
/* Waits until the bytes may be read from the claim's file, which may be another by then. */
bool wire_await(struct wire *wire, uint64_t start, uint64_t end);
bool wire_sleep(struct wire *wire, int64_t until_ns);
bool wire_fail(struct wire *wire, const char *ending);
/* For an error of reading. */
bool wire_fail_errno(struct wire *wire, int error);

#endif
