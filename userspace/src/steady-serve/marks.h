/* SPDX-License-Identifier: GPL-2.0 */
/* A queue of places, each with a time. */
#ifndef STEADY_SERVE_MARKS_H
#define STEADY_SERVE_MARKS_H

#include <stddef.h>
#include <stdint.h>

struct mark {
	uint64_t end;
	int64_t due_ns;
};

/* All zero while it is empty. */
struct marks {
	struct mark *items;
	size_t first, count, room;
};

void marks_add(struct marks *marks, struct mark mark);
void marks_drop(struct marks *marks);
void marks_free(struct marks *marks);

/* NULL if there is none. */
const struct mark *marks_first(const struct marks *marks);
const struct mark *marks_last(const struct marks *marks);

#endif
