/* SPDX-License-Identifier: GPL-2.0 */
/* Reading a layered title: each fragment while the one before it is sent. */
#ifndef STEADY_SERVE_REEL_H
#define STEADY_SERVE_REEL_H

#include "src/steady-serve/wire.h"

struct spool {
	/* NULL beyond the last. */
	const struct index_fragment *fragment;
	uint8_t *data;
	/* How much of it is wanted, and how much is there. */
	uint64_t prefix, loaded;
	size_t room;
};

struct reel {
	struct wire *wire;
	const struct index_fragment *last;
	struct spool sent, next;
};

/* For the fragments that hold @first to @last of the media file. */
struct reel reel_begin(struct wire *wire, uint64_t first, uint64_t last);
void reel_end(struct reel *reel);

/* Makes the next fragment the one that is sent. False after the last, or if the wire has ended. */
bool reel_turn(struct reel *reel);

/* So much of that has been sent: reads as much of the next. False if the wire has ended. */
bool reel_advance(struct reel *reel, double part);

#endif
