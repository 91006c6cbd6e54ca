/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_UTIL_CLOCK_H
#define STEADY_UTIL_CLOCK_H

#include <pthread.h>

#include "shared/util/util.h"

int64_t clock_now_ns(void);
struct timespec timespec_of(int64_t ns);
void clock_sleep_ns(int64_t ns);

/* Each gives up at a time of clock_now_ns(), and then returns false. */
bool clock_wait(pthread_cond_t *condition, pthread_mutex_t *mutex, int64_t until_ns);
bool clock_lock(pthread_mutex_t *mutex, int64_t until_ns);

#endif
