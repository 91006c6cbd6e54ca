/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The commands' work on striped titles. It needs the server's libraries, so steadyctl has it
 * done by steady-stripes, which is steadyctl with userspace/stripectl/ in place of stripes.c.
 */
#ifndef STEADY_STEADYCTL_STRIPES_H
#define STEADY_STEADYCTL_STRIPES_H

#include <stdbool.h>
#include <stdint.h>

#include "shared/util/alloc.h"
#include "shared/util/report.h"

/* What is not given is zero. */
struct stripes_job {
	const char *cluster;
	struct words depots;
	/* A file or a title, and where it goes; or for the cluster, its operand. */
	const char *from, *to;
	uint64_t copies, width, rounds;
	int64_t round_ns;
	bool is_layered, as_json, does_not_wait;
};

enum stripes_task {
	STRIPES_IMPORT,
	STRIPES_EXPORT,
	STRIPES_REMOVE,
	STRIPES_SHOW,
	STRIPES_DRAIN,
	STRIPES_RESUME,
};

enum exit_status stripes_do(enum stripes_task task, const struct stripes_job *job);

#endif
