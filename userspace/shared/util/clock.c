// SPDX-License-Identifier: GPL-2.0
#include <time.h>

#include "shared/util/clock.h"

int64_t clock_now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * NSEC_PER_SEC + now.tv_nsec;
}

struct timespec timespec_of(int64_t ns)
{
	return (struct timespec){ .tv_sec = ns / NSEC_PER_SEC, .tv_nsec = ns % NSEC_PER_SEC };
}

void clock_sleep_ns(int64_t ns)
{
	const struct timespec time = timespec_of(ns);

	nanosleep(&time, NULL);
}

bool clock_wait(pthread_cond_t *condition, pthread_mutex_t *mutex, int64_t until_ns)
{
	const struct timespec time = timespec_of(until_ns);

	return !pthread_cond_clockwait(condition, mutex, CLOCK_MONOTONIC, &time);
}

bool clock_lock(pthread_mutex_t *mutex, int64_t until_ns)
{
	const struct timespec time = timespec_of(until_ns);

	return !pthread_mutex_clocklock(mutex, CLOCK_MONOTONIC, &time);
}
