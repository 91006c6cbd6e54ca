// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "shared/util/alloc.h"
#include "src/steady-serve/marks.h"

void marks_add(struct marks *marks, struct mark mark)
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

void marks_drop(struct marks *marks)
{
	marks->first++;
	marks->count--;
}

void marks_free(struct marks *marks)
{
	free(marks->items);
	*marks = (struct marks){ 0 };
}

const struct mark *marks_first(const struct marks *marks)
{
	return marks->count ? &marks->items[marks->first] : NULL;
}

const struct mark *marks_last(const struct marks *marks)
{
	return marks->count ? &marks->items[marks->first + marks->count - 1] : NULL;
}
