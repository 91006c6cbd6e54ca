/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYD_OPEN_FILTER_CLIENT_H
#define STEADY_STEADYD_OPEN_FILTER_CLIENT_H

#include "src/steadyd/watched_mounts.h"

/* The daemon's side of the filter. */

/* Keeps a filter running for as long as @watched needs one. That must last until the next call. */
void open_filter_restart(const struct watched_mounts *watched);
void open_filter_stop(void);

/* To be called on SIGCHLD. */
void open_filter_reap(void);

#endif
