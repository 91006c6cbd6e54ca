/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYD_PASS_H
#define STEADY_STEADYD_PASS_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

/*
 * A scan opens file after file and keeps none. While the disk has room for many times
 * as many streams, a few of its opens at a time are let through without being judged.
 */

/* Whether @thread has a pass for another open on @device. That uses it. */
bool pass_use(pid_t thread, dev_t device);

/* An open by @thread of process @pid was judged, and the disk had room for so many @streams. */
void pass_earn(pid_t pid, pid_t thread, dev_t device, uint64_t streams);

#endif
