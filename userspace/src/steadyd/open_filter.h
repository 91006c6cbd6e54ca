/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYD_OPEN_FILTER_H
#define STEADY_STEADYD_OPEN_FILTER_H

#include <sys/types.h>

#include "src/steadyd/watched_mounts.h"

/*
 * The open filter is a process, steadyd-gate, that holds opens while the daemon checks them. The
 * kernel would hold them for ever, so the filter does no IO, and nothing else has its fanotify group.
 */

/* An open goes through if the daemon has not answered in this time. */
#define OPEN_FILTER_TIMEOUT_NS (250 * NSEC_PER_MSEC)
/* The kernel kills a filter that stands still for this long, which lets every open through. */
#define OPEN_FILTER_WATCHDOG_NS NSEC_PER_SEC

/* It comes with a descriptor of the file, and goes back with the answer filled in. */
struct question {
	uint64_t serial;
	int64_t deadline_ns;
	pid_t thread;
	bool is_denied;
};

/* Becomes the filter, until the daemon closes the other end of @channel. */
_Noreturn void open_filter_run(const struct watched_mounts *watched, int channel, pid_t daemon);

/* Returns the file's descriptor, or -errno: -EPIPE once the filter has gone. */
int open_filter_receive(int channel, struct question *question);

#endif
