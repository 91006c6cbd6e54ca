/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYD_OPEN_POLICY_H
#define STEADY_STEADYD_OPEN_POLICY_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

/*
 * Checks the open of @fd's file in which @thread waits. It is turned away only if it is for
 * reading, its rule says so, and the disk has no room, all of which is known by @deadline_ns.
 */
bool open_is_allowed(pid_t thread, int fd, int64_t deadline_ns);

#endif
