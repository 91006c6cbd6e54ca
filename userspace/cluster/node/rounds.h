/* SPDX-License-Identifier: GPL-2.0 */
/* The cluster's count of rounds, which no wall clock has a part in. */
#ifndef STEADY_NODE_ROUNDS_H
#define STEADY_NODE_ROUNDS_H

#include "shared/util/document.h"

void rounds_init(void);

/* For a time of clock_now_ns(). */
int64_t round_at(int64_t ns);

/* The cluster's time, or -1 while this node does not know it. */
int64_t rounds_now_ns(void);

/* How often the count has jumped, after which claims have to be made again. */
uint64_t rounds_jumps(void);

/* Takes the time from a node that has joined before this one, if there is one. */
bool rounds_follow(struct error_text *why);

/* Lets the schedule forget the past. */
void rounds_tend(void);

#endif
