/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYD_USHER_H
#define STEADY_STEADYD_USHER_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

/*
 * Judges the open of @fd's file in which @thread waits. It is turned away only if it is for
 * reading, its rule says so, and the disk has no room, all of which is known by @deadline_ns.
 */
bool usher_admits(pid_t thread, int fd, int64_t deadline_ns);

#endif
