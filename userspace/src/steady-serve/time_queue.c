// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "shared/util/alloc.h"
#include "src/steady-serve/time_queue.h"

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
