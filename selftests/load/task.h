/* SPDX-License-Identifier: GPL-2.0 */
/* The threads of players and recorders. Each call exits on an error. */
#ifndef LOAD_TASK_H
#define LOAD_TASK_H

#include <pthread.h>

#include "plan.h"

void start_thread(pthread_t *thread, void *(*run)(void *), void *argument);

/* Gives this thread, and those that it starts, the plan's IO priority. */
void take_priority(const struct plan *plan);

/* Ends the whole load, if the plan says so. */
void note_stall(const struct plan *plan);

#endif
