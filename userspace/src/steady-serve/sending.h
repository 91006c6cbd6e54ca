/* SPDX-License-Identifier: GPL-2.0 */
/* What produces the body of a response to a GET of a file. */
#ifndef STEADY_SERVE_SENDING_H
#define STEADY_SERVE_SENDING_H

#include <microhttpd.h>

#include "shared/http/http.h"
#include "src/steady-serve/body_writer.h"

/* Whether the title's file is in memory up to @end, or no stream is going to bring it. */
bool readahead_has_reached(const struct body_writer *writer, uint64_t end);

/* Waits until it may be read from @start to @end. False if the writer has ended. */
bool readahead_await(struct body_writer *writer, uint64_t start, uint64_t end);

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

struct muxer;

/* For the writer's selection. NULL, with a reason, if the format cannot hold its tracks. */
struct muxer *muxer_new(struct body_writer *writer, enum query_format format,
			struct error_text *why);

/* Takes NULL too. */
void muxer_free(struct muxer *muxer);

const char *muxer_type(const struct muxer *muxer);

/* Each returns false if the writer has ended. */
bool muxer_begin(struct muxer *muxer);
/* Room for the bytes of the next unit, or NULL. */
uint8_t *muxer_room(struct muxer *muxer, const struct steady_unit *unit);
bool muxer_write(struct muxer *muxer, const struct steady_unit *unit);
bool muxer_end(struct muxer *muxer);

/* Sends the units of the writer's selection. False if the writer has ended. */
bool send_frames(struct body_writer *writer, struct muxer *muxer);

#define BOUNDARY_SIZE 33

struct body {
	struct body_writer writer;
	/* One of these three says what is sent. Several ranges are sent as the parts of one message. */
	struct muxer *muxer;
	bool follows;
	struct ranges ranges;
	const char *type;
	/* The size of the whole, as Content-Range gives it. */
	char whole[24];
	char boundary[BOUNDARY_SIZE];
	bool is_complete;
};

/* Or MHD_SIZE_UNKNOWN. */
uint64_t body_length(const struct body *body);

/* Returns whether all of it has gone. */
bool body_send(struct body *body);

#endif
