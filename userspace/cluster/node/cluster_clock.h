/* SPDX-License-Identifier: GPL-2.0 */
/* The cluster's count of rounds, which no wall clock has a part in. */
#ifndef STEADY_NODE_CLUSTER_CLOCK_H
#define STEADY_NODE_CLUSTER_CLOCK_H

#include "shared/util/document.h"

void cluster_clock_init(void);

/* For a time of clock_now_ns(). */
int64_t round_at(int64_t ns);

/* The cluster's time, or -1 while this node does not know it. */
int64_t cluster_clock_now_ns(void);

/* How often the count has jumped, after which claims have to be made again. */
extern _Atomic uint64_t cluster_clock_jumps;

/* Takes the time from a node that has joined before this one, if there is one. */
bool cluster_clock_follow(struct error_text *why);

/* Lets the schedule forget the past. */
void cluster_clock_tick(void);

#endif
