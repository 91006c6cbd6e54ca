/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_UTIL_REPORT_H
#define STEADY_UTIL_REPORT_H

#include <stdbool.h>
#include <stddef.h>

/*
 * A function that returns an exit status has already told the user what went
 * wrong. The values are steadyctl's exit codes, so they never change.
 */
enum exit_status {
	EXIT_OK = 0,
	EXIT_FAILED = 1,
	EXIT_USAGE = 2,
	EXIT_BUSY = 3,
	EXIT_NOT_READY = 4,
	EXIT_DENIED = 5,
	EXIT_SPOILED = 6,
	EXIT_BAD_PROFILE = 7,
	EXIT_LATE = 8,
	EXIT_NO_SPACE = 9,
	EXIT_LOST = 10,
};

/* Why something cannot be used, as a phrase that the caller puts into a message. */
struct error_text {
	char text[256];
};

/* Returns false, so that a check can end with it. */
__attribute__((format(printf, 2, 3))) bool error_set(struct error_text *why, const char *format,
						     ...);

/* Each writes one escaped line to stderr. */
__attribute__((format(printf, 1, 2))) void report(const char *format, ...);
__attribute__((format(printf, 2, 3))) enum exit_status fail(enum exit_status status,
							    const char *format, ...);
/* Appends the text of @error, an errno of either sign. */
__attribute__((format(printf, 2, 3))) enum exit_status fail_errno(int error, const char *format,
								  ...);
/* For a user's file that gave @error and @why. One that is malformed is wrong usage. */
enum exit_status fail_input(int error, const char *path, const char *why);

/* Messages begin with this line of a file, until @path is NULL. Not for use beside threads. */
void report_blame(const char *path, unsigned long line);

/* This thread's messages go into @text, bare and not escaped, until that is NULL. */
void report_divert(char *text, size_t size);

/* Draws a bar if stderr is a terminal. The next message, or 100%, wipes it. */
void report_progress(const char *doing, const char *name, unsigned int percent);

#endif
