/* SPDX-License-Identifier: GPL-2.0 */
/* A program with buffers of its own. It reads a film or writes the pattern with O_DIRECT. */
#ifndef RIG_DIRECT_CLIENT_H
#define RIG_DIRECT_CLIENT_H

#include <pthread.h>

#include "output.h"

/* Plain calls make one IO in each period. The others make two at once, in every other. */
enum engine {
	BY_PLAIN_CALLS,
	BY_LIBAIO,
	BY_IO_URING,
	ENGINES,
};

struct direct_client {
	/* A reader has only the file. */
	struct output output;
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
struct direct_client direct_reader(const struct disk *disk, int film, int64_t rate,
				   enum engine engine);
struct direct_client direct_writer(const struct disk *disk, int64_t rate, enum engine engine);

/* Goes on in a thread for @periods, or until an error. */
void client_start(struct direct_client *client, int periods);
void client_join(struct direct_client *client);

#endif
