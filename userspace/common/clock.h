/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_COMMON_CLOCK_H
#define STEADY_COMMON_CLOCK_H

#include "common/util.h"

int64_t clock_now_ns(void);
void clock_sleep_ns(int64_t ns);

#endif
