/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_FOLLOW_PROBER_H
#define STEADY_FOLLOW_PROBER_H

#include "follow/proc.h"

/* The rates of media files, from steady-probe. It runs in the background, a few at a time. */

enum estimate_state {
	ESTIMATE_NONE,
	ESTIMATE_PENDING,
	ESTIMATE_KNOWN,
	ESTIMATE_FAILED,
};

struct estimate {
	enum estimate_state state;
	uint64_t rate;
	/* Why it failed. */
	char cause[96];
};

/* A file that has changed is another. */
struct edition {
	struct file_id id;
	uint64_t size;
	int64_t modified_ns;
};

struct edition edition_of(const struct statx *status);

/* Starts nothing. */
struct estimate prober_recall(const struct edition *edition);

/* The same, but starts on a file that is not known. The probe gets an open of its own. */
struct estimate prober_ask(const struct edition *edition, int fd);

bool prober_owns(pid_t pid);

/* Kills those that run. */
void prober_stop(void);

#endif
