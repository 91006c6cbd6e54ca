/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_FOLLOW_RATE_CACHE_H
#define STEADY_FOLLOW_RATE_CACHE_H

#include <steady.h>

#include "shared/follow/proc.h"
#include "shared/util/report.h"

/* The rates of media files, from steady-probe. It runs in the background, a few at a time. */

enum estimate_state {
	ESTIMATE_NONE,
	ESTIMATE_PENDING,
	ESTIMATE_KNOWN,
	ESTIMATE_FAILED,
};

struct estimate {
	enum estimate_state state;
	/* The mean, if it has a schedule. */
	uint64_t rate;
	/* From the file's index, or empty. It lasts until the event loop runs again. */
	struct steady_slots schedule;
	/* While it is pending: the file has an index, and the answer will be quick. */
	bool is_indexed;
	/* Why it failed. */
	struct error_text why;
};

/* A file that has changed is another. */
struct file_version {
	struct file_id id;
	uint64_t size;
	int64_t modified_ns;
};

struct file_version file_version_of(const struct statx *status);

/* Starts nothing. */
struct estimate rate_cache_peek(const struct file_version *version);

/*
 * The same, but starts on a file that is not known, or has been indexed since. The probe gets
 * an open of its own. With no @path, no index is looked for.
 */
struct estimate rate_cache_get(const struct file_version *version, int fd, const char *path);

bool rate_cache_owns(pid_t pid);

/* Kills those that run. */
void rate_cache_stop(void);

#endif
