// SPDX-License-Identifier: GPL-2.0
#include <sys/param.h>

#include "clock.h"
#include "pace.h"

void pace_begin(struct pace *pace)
{
	sleep_until(pace->piece_ns);
	pace->began_ns = now_ns();
}

bool pace_end(struct pace *pace, int64_t duration_ns, int64_t grace_ns)
{
	const int64_t now = now_ns(), behind_ns = now - pace->piece_ns;

	pace->ended_ns = now;
	pace->longest_piece_ns = MAX(pace->longest_piece_ns, now - pace->began_ns);
	pace->furthest_behind_ns = MAX(pace->furthest_behind_ns, behind_ns);
	pace->piece_ns += duration_ns;
	if (behind_ns <= grace_ns)
		return true;

	pace->stalls++;
	pace->last_stall_ns = now;
	if (pace->resumes)
		pace->piece_ns = now;
	return false;
}
