/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LOAD_RECORDERS_H
#define LOAD_RECORDERS_H

#include <pthread.h>
#include <stdatomic.h>

#include <steady.h>

#include "../lib/recorder.h"
#include "manifest.h"
#include "plan.h"

struct load_recorder {
	struct recorder base;
	const struct plan *plan;
	const char *original; /* what to record, or NULL for stamped zeros */
	FILE *manifest;
	int64_t delay_ns; /* after the start of the plan */

	pthread_t syncer;
	FILE *pipe; /* to the program that writes the file, if another does */
	int directory;
	_Atomic int stream; /* or -1 */
	int64_t loss_ns;
	char *buffer;
	struct stamps stamps;
	int64_t aged; /* as in struct entry */

	/* Results. */
	int refusal; /* an errno, or 0 */
	int64_t bytes;
	int64_t first_byte_ns;
	struct steady_stream_info info; /* zeros without a stream */
};

/* Opens the first file, unless the plan has it created later. */
void prepare_recorder(struct load_recorder *recorder, int number);
void start_recorder(struct load_recorder *recorder);

/* Fills in @info. */
void inspect_recorder(struct load_recorder *recorder);

/* Waits for the plan's end, closes the file and enters it in the manifest. */
void finish_recorder(struct load_recorder *recorder);

#endif
