// SPDX-License-Identifier: GPL-2.0
#include "cluster/node/node.h"
#include "shared/util/clock.h"

struct node node = { .lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER };

bool node_await(int64_t revision, int64_t until_ns)
{
	while (node.view.revision < revision && !stopping &&
	       clock_wait(&node.changed, &node.lock, until_ns))
		;
	return node.view.revision >= revision;
}

bool node_rest(int64_t ns)
{
	locked(&node.lock, node_await(INT64_MAX, clock_now_ns() + ns));
	return !stopping;
}
