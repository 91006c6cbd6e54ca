/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_RECORD_COPY_LOOP_H
#define STEADY_RECORD_COPY_LOOP_H

#include "shared/record/segment_manager.h"
#include "shared/record/cutter.h"
#include "shared/record/input.h"

/* The data path: from the input into the manager's current segment. */
struct copy_loop {
	/* Set by the caller. */
	struct input *input;
	struct segment_manager *manager;
	int stream;
	/* A signalfd of the signals that end a recording. */
	int signals;

	/* What ended it, if not the end of the input or the manager's failure event. */
	int signal;
	int read_error;
	int write_error;

	struct cutter cutter;
	/* The cutter holds back all that has come, until it has seen more. */
	bool is_holding;
	bool has_ended;
};

void copy_loop_run(struct copy_loop *loop);

#endif
