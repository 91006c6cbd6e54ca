/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_UTIL_THREAD_H
#define STEADY_UTIL_THREAD_H

#include <pthread.h>
#include <stdatomic.h>

#include "shared/util/report.h"

/* The program is shutting down, so its threads are to give up what they wait for. */
extern atomic_bool stopping;

/* Starts a thread, with a new eventfd through which one side calls the other. */
enum exit_status thread_start(pthread_t *thread, int *event, void *(*work)(void *), void *argument);

#endif
