/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYD_GATE_H
#define STEADY_STEADYD_GATE_H

#include <sys/types.h>

#include "src/steadyd/territory.h"

/*
 * The gate is the process that holds opens while the daemon judges them. The kernel would
 * hold them for ever, so the gate does no IO, and nothing else has its fanotify group.
 */

/* An open goes through if the daemon has not answered in this time. */
#define GATE_PATIENCE_NS (250 * NSEC_PER_MSEC)
/* The kernel kills a gate that stands still for this long, which lets every open through. */
#define GATE_WATCHDOG_NS NSEC_PER_SEC

/* It comes with a descriptor of the file, and goes back with the answer filled in. */
struct question {
	uint64_t serial;
	int64_t deadline_ns;
	pid_t thread;
	bool is_denied;
};

/* Becomes the gate, until the daemon closes the other end of @channel. */
_Noreturn void gate_run(const struct territory *territory, int channel, pid_t daemon);

/* Returns the file's descriptor, or -errno: -EPIPE once the gate has gone. */
int gate_receive(int channel, struct question *question);

#endif
