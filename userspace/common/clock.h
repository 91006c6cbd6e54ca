/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_COMMON_CLOCK_H
#define STEADY_COMMON_CLOCK_H

#include <time.h>

#include "common/util.h"

static inline int64_t clock_now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * NSEC_PER_SEC + now.tv_nsec;
}

static inline void clock_sleep_ns(int64_t ns)
{
	struct timespec time = { .tv_sec = ns / NSEC_PER_SEC, .tv_nsec = ns % NSEC_PER_SEC };

	nanosleep(&time, NULL);
}

#endif
