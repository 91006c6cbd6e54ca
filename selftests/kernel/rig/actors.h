/* SPDX-License-Identifier: GPL-2.0 */
/* Processes that keep doing one thing to a disk, whatever else happens to it. None asserts a time. */
#ifndef RIG_ACTORS_H
#define RIG_ACTORS_H

#include <sys/types.h>

#include "disk.h"

/* Does one round, and returns whether all results were ones that can happen. */
typedef bool actor_round(const struct disk *disk, int round);

actor_round play_briefly;
/* A film by schedule and its sound by peak and mean, which jump and are told of it or not. */
actor_round play_programme;
/* Goes through a few segments, and another thread writes on while the stream moves and ends. */
actor_round record_briefly;
actor_round watch_and_tune;
actor_round switch_scheduler;

/* Whether a good call may have this result, on a disk that is full or is being changed. */
bool can_happen(int result);

/* The actor goes on until it is killed, and exits if a round goes wrong. */
pid_t actor_start(actor_round *act, const struct disk *disk, int first_round);

#endif
