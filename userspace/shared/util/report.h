/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_UTIL_REPORT_H
#define STEADY_UTIL_REPORT_H

#include <stddef.h>

/*
 * A function that returns an outcome has already told the user what went
 * wrong. The values are steadyctl's exit codes, so they never change.
 */
enum outcome {
	OUTCOME_OK = 0,
	OUTCOME_FAILED = 1,
	OUTCOME_USAGE = 2,
	OUTCOME_BUSY = 3,
	OUTCOME_NOT_READY = 4,
	OUTCOME_DENIED = 5,
	OUTCOME_SPOILED = 6,
	OUTCOME_BAD_PROFILE = 7,
	OUTCOME_LATE = 8,
	OUTCOME_NO_SPACE = 9,
	OUTCOME_LOST = 10,
};

/* Each writes one escaped line to stderr. */
__attribute__((format(printf, 1, 2))) void report(const char *format, ...);
__attribute__((format(printf, 2, 3))) enum outcome fail(enum outcome outcome, const char *format,
							...);
/* Appends the text of @error, an errno of either sign. */
__attribute__((format(printf, 2, 3))) enum outcome fail_errno(int error, const char *format, ...);
/* For a user's file that gave @error and @why. One that is malformed is wrong usage. */
enum outcome fail_input(int error, const char *path, const char *why);

/* Messages begin with this line of a file, until @path is NULL. Not for use beside threads. */
void report_blame(const char *path, unsigned long line);

/* This thread's messages go into @text, bare and not escaped, until that is NULL. */
void report_divert(char *text, size_t size);

/* Draws a bar if stderr is a terminal. The next message, or 100%, wipes it. */
void report_progress(const char *doing, const char *name, unsigned int percent);

#endif
