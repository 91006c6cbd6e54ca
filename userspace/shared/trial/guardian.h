/* SPDX-License-Identifier: GPL-2.0 */
/* Sees to it that a change to the machine is undone, however the program ends. */
#ifndef STEADY_TRIAL_GUARDIAN_H
#define STEADY_TRIAL_GUARDIAN_H

#include <signal.h>

#include "shared/util/report.h"

/* It may be called again after it was cut short. */
typedef enum exit_status guardian_undo(const void *context);

struct guardian {
	guardian_undo *undo;
	const void *context;
	pid_t pid;
	/* The process acts when this pipe closes. */
	int lifeline;
	sigset_t mask_before;
};

/*
 * Starts a process that undoes the change if this one dies. It knows only what @context holds
 * now, and shares the locks that are held. The signals that ask a program to end are
 * put off from here on. There must be no other threads.
 */
enum exit_status guardian_start(struct guardian *guardian, guardian_undo *undo,
				const void *context);

/* Whether such a signal has come. */
bool guardian_is_called(void);

/* Undoes the change and ends that process. A signal that was put off then ends the program. */
enum exit_status guardian_finish(struct guardian *guardian);

#endif
