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
#include "src/steady-serve/guide.h"

#define STEP_NS (50 * NSEC_PER_MSEC)

static void tell(struct guide *guide, int64_t now_ns)
{
	const uint64_t offset = MIN(guide->offset, guide->reach);
	char byte;

	if (guide->fd < 0 || !offset || offset == guide->told || now_ns < guide->told_ns + STEP_NS)
		return;
	guide->told_ns = now_ns;
	if (preadv2(guide->fd, &(struct iovec){ &byte, 1 }, 1, offset - 1, RWF_NOWAIT) == 1)
		guide->told = offset;
}

void guide_tend(struct guide *guide)
{
	const int64_t now_ns = clock_now_ns();
	const struct mark *mark;

	for (; (mark = marks_first(&guide->ahead)) && mark->due_ns <= now_ns;
	     marks_drop(&guide->ahead))
		guide->offset = mark->end;
	tell(guide, now_ns);
}

/* Before the first frame, and whenever the client has no lead, the stream goes with the sender. */
void guide_note_read(struct guide *guide, uint64_t offset)
{
	guide->reach = offset;
	if (!marks_first(&guide->ahead))
		guide->offset = offset;
	guide_tend(guide);
}

void guide_plan(struct guide *guide, uint64_t offset, int64_t due_ns)
{
	const struct mark *last = marks_last(&guide->ahead);

	if (!last || due_ns >= last->due_ns + STEP_NS)
		marks_add(&guide->ahead, (struct mark){ offset, due_ns });
	guide_tend(guide);
}

int64_t guide_wait_ns(const struct guide *guide, uint64_t offset)
{
	const struct mark *mark = marks_last(&guide->ahead);

	if (!mark || guide->offset >= offset)
		return 0;
	while (mark > marks_first(&guide->ahead) && mark[-1].end >= offset)
		mark--;
	return MAX(mark->due_ns - clock_now_ns(), 0);
}

void guide_reset(struct guide *guide, uint64_t offset)
{
	marks_free(&guide->ahead);
	guide->reach = guide->told = guide->offset = offset;
}
