// SPDX-License-Identifier: GPL-2.0
#include "shared/util/clock.h"
#include "src/steadyd/pass.h"
#include "shared/follow/follower.h"

#define PASS_NS (500 * NSEC_PER_MSEC)
/* All passes together are for at most half of the room. */
#define PASSES 2
#define ROOM_DIVISOR (2 * PASSES)

static struct pass {
	pid_t thread;
	dev_t device;
	uint64_t opens;
	int64_t until_ns;
} passes[PASSES];

static struct pass *find(pid_t thread, dev_t device)
{
	const int64_t now_ns = clock_now_ns();

	for (struct pass *pass = passes; pass < passes + PASSES; pass++)
		if (pass->thread == thread && pass->device == device && now_ns < pass->until_ns)
			return pass;
	return NULL;
}

bool pass_use(pid_t thread, dev_t device)
{
	struct pass *pass = find(thread, device);

	if (!pass || !pass->opens)
		return false;
	pass->opens--;
	return true;
}

/* One open does not make a scan, so it only takes a place. */
static void take_place(pid_t thread, dev_t device)
{
	const int64_t now_ns = clock_now_ns();

	for (struct pass *pass = passes; pass < passes + PASSES; pass++) {
		if (now_ns >= pass->until_ns) {
			*pass = (struct pass){ thread, device, 0, now_ns + PASS_NS };
			return;
		}
	}
}

void pass_earn(pid_t pid, pid_t thread, dev_t device, uint64_t streams)
{
	struct pass *pass = find(thread, device);
	const struct process *process;

	if (!pass) {
		take_place(thread, device);
		return;
	}
	follower_survey(pid);
	process = follower_process(pid);
	if (!process || process_keeps_media(process))
		return;
	pass->opens = streams / ROOM_DIVISOR;
	pass->until_ns = clock_now_ns() + PASS_NS;
}
