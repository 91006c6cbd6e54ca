/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LOAD_RECORDER_H
#define LOAD_RECORDER_H

#include <pthread.h>
#include <stdatomic.h>

#include <steady.h>

#include "ledger.h"
#include "plan.h"

struct recorder {
	const struct plan *plan;
	const char *original; /* what to record, or NULL for stamped zeros */
	FILE *ledger;
	int64_t delay_ns; /* after the start of the plan */

	pthread_t thread;
	pthread_t syncer;
	FILE *pipe; /* to the program that writes the file, if another does */
	int directory;
	int fd;
	_Atomic int stream; /* or -1 */
	int64_t loss_ns;
	char *buffer;
	struct footage footage;
	_Atomic int64_t written; /* these three as in struct entry */
	int64_t synced;
	int64_t aged;

	/* Results. */
	int refusal; /* an errno, or 0 */
	int64_t bytes;
	int64_t first_byte_ns;
	int64_t longest_write_ns;
	int64_t longest_sync_ns;
	int64_t furthest_behind_ns;
	struct steady_stream_info info; /* zeros without a stream */
};

/* Opens the first file, unless the plan has it created later. */
void prepare_recorder(struct recorder *recorder, int number);
void start_recorder(struct recorder *recorder);

/* Fills in @info. */
void inspect_recorder(struct recorder *recorder);

/* Waits for the plan's end, closes the file and enters it in the ledger. */
void finish_recorder(struct recorder *recorder);

#endif
