/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_PROBE_SANDBOX_H
#define STEADY_PROBE_SANDBOX_H

#include <sys/resource.h>
#include <sys/types.h>

/* Opens a program that lies beside this one or in ../libexec/steady. May be -errno. */
int sandbox_open_helper(const char *name);

/* What the helper is given; see shared/probe/protocol.h. */
struct spawn_args {
	int program;
	int input, output;
	/* Or -1. */
	int index;
	/* Or NULL. */
	const char *option;
	rlim_t more_cpu_s;
};

/*
 * Starts it with no privileges, limits on time and memory, and nothing else open.
 * Returns its pid, or -errno.
 */
pid_t sandbox_start(const struct spawn_args *args);

#endif
