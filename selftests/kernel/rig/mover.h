/* SPDX-License-Identifier: GPL-2.0 */
/* A program with buffers of its own. It reads a film or writes footage with O_DIRECT. */
#ifndef RIG_MOVER_H
#define RIG_MOVER_H

#include <pthread.h>

#include "footage.h"

/* Plain calls make one IO in each period. The others make two at once, in every other. */
enum engine {
	BY_PLAIN_CALLS,
	BY_LIBAIO,
	BY_IO_URING,
	ENGINES,
};

struct mover {
	/* A reader has only the file. */
	struct footage footage;
	int stream;
	bool writes;
	enum engine engine;
	size_t io_bytes;
	int64_t period_ns;

	int64_t position;
	int64_t longest_ns;
	int bad_pieces;
	int error;

	pthread_t thread;
	int periods;
};

/* Each opens a file and reserves @rate for it. */
struct mover direct_reader(const struct disk *disk, int film, int64_t rate, enum engine engine);
struct mover direct_writer(const struct disk *disk, int64_t rate, enum engine engine);

/* Goes on in a thread for @periods, or until an error. */
void mover_start(struct mover *mover, int periods);
void mover_join(struct mover *mover);

#endif
