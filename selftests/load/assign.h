/* SPDX-License-Identifier: GPL-2.0 */
/* Who plays what, and when. */
#ifndef LOAD_ASSIGN_H
#define LOAD_ASSIGN_H

#include "players.h"

/* How long after the plan's start a stream starts. Players come first, and then recorders. */
int64_t delay_of(const struct plan *plan, int stream);

/* The plan's players with no files yet, and room after them for a follower and a greedy one. */
struct load_player *assign_players(const struct plan *plan);

/* Prints how long each player's file has to be. */
void print_sizes(const struct plan *plan);

#endif
