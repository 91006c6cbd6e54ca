/* SPDX-License-Identifier: GPL-2.0 */
/* Reading a layered title: each fragment while the one before it is sent. */
#ifndef STEADY_SERVE_FRAGMENT_READER_H
#define STEADY_SERVE_FRAGMENT_READER_H

#include "src/steady-serve/body_writer.h"

struct fragment_buffer {
	/* NULL beyond the last. */
	const struct index_fragment *fragment;
	uint8_t *data;
	/* How much of it is wanted, and how much is there. */
	uint64_t prefix, loaded;
	size_t room;
};

struct fragment_reader {
	struct body_writer *writer;
	const struct index_fragment *last;
	struct fragment_buffer sent, next;
};

/* For the fragments that hold @first to @last of the media file. */
struct fragment_reader reader_begin(struct body_writer *writer, uint64_t first, uint64_t last);
void reader_end(struct fragment_reader *reader);

/* Makes the next fragment the one that is sent. False after the last, or if the writer has ended. */
bool reader_next(struct fragment_reader *reader);

/* So much of that has been sent: reads as much of the next. False if the writer has ended. */
bool reader_advance(struct fragment_reader *reader, double part);

#endif
