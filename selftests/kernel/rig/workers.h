/* SPDX-License-Identifier: GPL-2.0 */
/* Processes that keep doing one thing to a disk, whatever else happens to it. None asserts a time. */
#ifndef RIG_WORKERS_H
#define RIG_WORKERS_H

#include <sys/types.h>

#include "disk.h"

/* Does one round, and returns whether all results were ones that can happen. */
typedef bool worker_round(const struct disk *disk, int round);

worker_round play_briefly;
/* A film by schedule and its sound by peak and mean, which jump and are told of it or not. */
worker_round play_programme;
/* Goes through a few segments, and another thread writes on while the stream moves and ends. */
worker_round record_briefly;
worker_round watch_and_tune;
worker_round switch_scheduler;

/* Whether a good call may have this result, on a disk that is full or is being changed. */
bool can_happen(int result);

/* The worker goes on until it is killed, and exits if a round goes wrong. */
pid_t worker_start(worker_round *act, const struct disk *disk, int first_round);

#endif
