/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYD_WORKERS_H
#define STEADY_STEADYD_WORKERS_H

#include "shared/block/disk.h"

/*
 * The workers: a process for each disk that is to be enabled or needs a curve, and one
 * for the stacks, so that a slow or stuck device holds up no other.
 */

/* Starts a worker if @disk needs one. With @afresh, one that is under way starts over. */
void workers_start(const struct disk *disk, bool afresh);

/* Has the stacks brought up to date, if there is any stacked device. */
void workers_start_stacks(void);

/* To be called on SIGCHLD. */
void workers_reap(void);

/* Ends every worker, and waits for them. */
void workers_stop(void);

#endif
