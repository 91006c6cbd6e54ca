// SPDX-License-Identifier: GPL-2.0
/*
 * A client is taken to begin playing when its first unit has been sent, and to take each
 * out of its buffer when it is due.
 */
#include <string.h>

#include "shared/util/alloc.h"
#include "shared/util/util.h"
#include "src/steady-serve/pacing.h"

void time_queue_add(struct time_queue *marks, struct mark mark)
{
	if (marks->first + marks->count == marks->room) {
		if (marks->count)
			memmove(marks->items, marks->items + marks->first,
				marks->count * sizeof(mark));
		marks->first = 0;
		marks->room = 2 * marks->count + 64;
		marks->items = alloc_array(marks->items, marks->room, sizeof(mark));
	}
	marks->items[marks->first + marks->count++] = mark;
}

void time_queue_drop(struct time_queue *marks)
{
	marks->first++;
	marks->count--;
}

void time_queue_free(struct time_queue *marks)
{
	free(marks->items);
	*marks = (struct time_queue){ 0 };
}

const struct mark *time_queue_first(const struct time_queue *marks)
{
	return marks->count ? &marks->items[marks->first] : NULL;
}

const struct mark *time_queue_last(const struct time_queue *marks)
{
	return marks->count ? &marks->items[marks->first + marks->count - 1] : NULL;
}

int64_t pace_mark(struct pace *pace, int64_t due_ns, int64_t now_ns)
{
	if (!pace->units++)
		pace->origin_ns = now_ns - due_ns;
	pace->last_due_ns = due_ns;
	if (pace->buffer_bytes)
		time_queue_add(&pace->marks, (struct mark){ pace->sent, due_ns });
	return now_ns - pace->origin_ns - due_ns;
}

void pace_note_wait(struct pace *pace, int64_t now_ns)
{
	if (pace->units)
		pace->origin_ns = MAX(pace->origin_ns, now_ns - pace->last_due_ns);
}

uint64_t pace_room(struct pace *pace, int64_t now_ns, int64_t *until_ns)
{
	if (!pace->buffer_bytes)
		return UINT64_MAX;

	for (const struct mark *mark; (mark = time_queue_first(&pace->marks));
	     time_queue_drop(&pace->marks)) {
		*until_ns = pace->origin_ns + mark->due_ns;
		if (*until_ns > now_ns)
			return pace->buffer_bytes -
			       MIN(pace->sent - pace->played, pace->buffer_bytes);
		pace->played = mark->end;
	}

	/* A unit that is larger than the buffer has to go all the same. */
	return pace->buffer_bytes - (pace->sent - pace->played) % pace->buffer_bytes;
}

void pace_restart(struct pace *pace)
{
	time_queue_free(&pace->marks);
	*pace = (struct pace){ .buffer_bytes = pace->buffer_bytes };
}
