// SPDX-License-Identifier: GPL-2.0
#include "shared/util/clock.h"
#include "cluster/node/feed.h"
#include "cluster/node/node.h"
#include "cluster/node/rounds.h"
#include "cluster/node/tender.h"
#include "src/steady-serve/options.h"

#define PASS_NS NSEC_PER_SEC
/* Room that has just been fought over is likely to be wanted again. */
#define CALM_NS (4 * NSEC_PER_SEC)
#define RAISES_IN_A_PASS 8

static bool is_calm(void)
{
	return !feeds_pressed_ns() || clock_now_ns() > feeds_pressed_ns() + CALM_NS;
}

static void tend_feeds(void)
{
	unsigned int raises = 0;

	for (struct feed *feed = NULL; (feed = feeds_next(feed));)
		if (!stopping && !feed_improve(feed, false) && raises < RAISES_IN_A_PASS &&
		    is_calm())
			raises += feed_improve(feed, true);
}

void *tender_work(void *nothing)
{
	while (node_rest(PASS_NS)) {
		rounds_tend();
		tend_feeds();
	}
	return nothing;
}
