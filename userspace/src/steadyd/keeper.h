/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_STEADYD_KEEPER_H
#define STEADY_STEADYD_KEEPER_H

#include "src/steadyd/territory.h"

/* The daemon's side of the gate. */

/* Keeps a gate running for as long as @territory needs one. That must last until the next call. */
void keeper_guard(const struct territory *territory);
void keeper_stop(void);

/* To be called on SIGCHLD. */
void keeper_reap(void);

#endif
