/* SPDX-License-Identifier: GPL-2.0 */
/* A client's clock, as far as the server can know it. */
#ifndef STEADY_SERVE_PACING_H
#define STEADY_SERVE_PACING_H

#include <stddef.h>
#include <stdint.h>

/* A queue of places, each with a time. */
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

/* Set @buffer_bytes if the client has stated them, and zero the rest. */
struct pace {
	uint64_t buffer_bytes;
	uint64_t sent, played;
	/* When a unit of time 0 is due, by our clock; unknown until a unit has been sent. */
	int64_t origin_ns;
	int64_t last_due_ns;
	uint64_t units;
	/* The ends of the units that are in its buffer, in what has been sent. */
	struct time_queue marks;
};

/* A unit has been sent in full. Returns how long after it was due. */
int64_t pace_mark(struct pace *pace, int64_t due_ns, int64_t now_ns);

/* The client has taken nothing until now, so it is no further than its last unit. */
void pace_note_wait(struct pace *pace, int64_t now_ns);

/* How much its buffer has room for; if nothing, @until_ns is when that changes. */
uint64_t pace_room(struct pace *pace, int64_t now_ns, int64_t *until_ns);

/* What follows is of another place in the title. This also frees it. */
void pace_restart(struct pace *pace);

#endif
