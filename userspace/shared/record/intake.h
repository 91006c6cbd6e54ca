/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_RECORD_INTAKE_H
#define STEADY_RECORD_INTAKE_H

#include "shared/record/clerk.h"
#include "shared/record/cutter.h"
#include "shared/record/input.h"

/* The data path: from the input into the clerk's current segment. */
struct intake {
	/* Set by the caller. */
	struct input *input;
	struct clerk *clerk;
	int stream;
	/* A signalfd of the signals that end a recording. */
	int signals;

	/* What ended it, if not the end of the input or the clerk's alarm. */
	int signal;
	int read_error;
	int write_error;

	struct cutter cutter;
	/* The cutter holds back all that has come, until it has seen more. */
	bool is_holding;
	bool has_ended;
};

void intake_run(struct intake *intake);

#endif
