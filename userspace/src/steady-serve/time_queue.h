/* SPDX-License-Identifier: GPL-2.0 */
/* A queue of places, each with a time. */
#ifndef STEADY_SERVE_TIME_QUEUE_H
#define STEADY_SERVE_TIME_QUEUE_H

#include <stddef.h>
#include <stdint.h>

struct mark {
	uint64_t end;
	int64_t due_ns;
};

/* All zero while it is empty. */
struct time_queue {
	struct mark *items;
	size_t first, count, room;
};

void time_queue_add(struct time_queue *marks, struct mark mark);
void time_queue_drop(struct time_queue *marks);
void time_queue_free(struct time_queue *marks);

/* NULL if there is none. */
const struct mark *time_queue_first(const struct time_queue *marks);
const struct mark *time_queue_last(const struct time_queue *marks);

#endif
