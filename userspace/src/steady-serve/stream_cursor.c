// SPDX-License-Identifier: GPL-2.0
/*
 * Clients read in bursts: TCP opens its window by megabytes, and a browser fills half a
 * minute and then waits. If the stream followed that, its schedule would keep being paused
 * and admitted again, which a full disk may refuse.
 *
 * So the sender has an open file of its own, and the stream's is read only here, a byte at
 * a time, where a punctual player would be. A client that is ahead of that reads as best
 * effort. If that is slow it uses up its lead, and is back where its data is guaranteed.
 */
#include <sys/uio.h>

#include "shared/util/clock.h"
#include "src/steady-serve/stream_cursor.h"

#define STEP_NS (50 * NSEC_PER_MSEC)

static void tell(struct stream_cursor *cursor, int64_t now_ns)
{
	const uint64_t offset = MIN(cursor->offset, cursor->reach);
	char byte;

	if (cursor->fd < 0 || !offset || offset == cursor->told ||
	    now_ns < cursor->told_ns + STEP_NS)
		return;
	cursor->told_ns = now_ns;
	if (preadv2(cursor->fd, &(struct iovec){ &byte, 1 }, 1, offset - 1, RWF_NOWAIT) == 1)
		cursor->told = offset;
}

void cursor_tick(struct stream_cursor *cursor)
{
	const int64_t now_ns = clock_now_ns();
	const struct mark *mark;

	for (; (mark = time_queue_first(&cursor->ahead)) && mark->due_ns <= now_ns;
	     time_queue_drop(&cursor->ahead))
		cursor->offset = mark->end;
	tell(cursor, now_ns);
}

/* Before the first frame, and whenever the client has no lead, the stream goes with the sender. */
void cursor_note_read(struct stream_cursor *cursor, uint64_t offset)
{
	cursor->reach = offset;
	if (!time_queue_first(&cursor->ahead))
		cursor->offset = offset;
	cursor_tick(cursor);
}

void cursor_plan(struct stream_cursor *cursor, uint64_t offset, int64_t due_ns)
{
	const struct mark *last = time_queue_last(&cursor->ahead);

	if (!last || due_ns >= last->due_ns + STEP_NS)
		time_queue_add(&cursor->ahead, (struct mark){ offset, due_ns });
	cursor_tick(cursor);
}

int64_t cursor_wait_ns(const struct stream_cursor *cursor, uint64_t offset)
{
	const struct mark *mark = time_queue_last(&cursor->ahead);

	if (!mark || cursor->offset >= offset)
		return 0;
	while (mark > time_queue_first(&cursor->ahead) && mark[-1].end >= offset)
		mark--;
	return MAX(mark->due_ns - clock_now_ns(), 0);
}

void cursor_reset(struct stream_cursor *cursor, uint64_t offset)
{
	time_queue_free(&cursor->ahead);
	cursor->reach = cursor->told = cursor->offset = offset;
}
