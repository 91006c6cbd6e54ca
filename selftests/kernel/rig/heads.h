/* SPDX-License-Identifier: GPL-2.0 */
/* Reservations of only some runs of a file. */
#ifndef RIG_HEADS_H
#define RIG_HEADS_H

#include <linux/steady.h>

#include "guest.h"

#define STRIDE MIB
#define STRIDES 16

/* The head of each stride of a file, one in each second. */
struct heads {
	struct steady_run runs[STRIDES];
	uint64_t slots[STRIDES];
};

struct heads heads_of(int64_t bytes);
struct steady_reserve heads_request(int file, const struct heads *heads);
struct steady_replan heads_plan(const struct heads *heads);
int try_replan(int stream, struct steady_replan plan);

/* How much of this part of a film is in the page cache. */
int64_t cached_within(int file, int64_t offset, int64_t bytes);

#endif
