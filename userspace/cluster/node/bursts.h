/* SPDX-License-Identifier: GPL-2.0 */
/* One column's part of a playback, as a stream of the kernel that reads in bursts. */
#ifndef STEADY_NODE_BURSTS_H
#define STEADY_NODE_BURSTS_H

#include "shared/title/read_plan.h"
#include "shared/util/object.h"

struct burst {
	/* By clock_now_ns(): when it is fetched, and when the stream may let go of it. */
	int64_t due_ns, gone_ns;
	struct steady_run run;
};

struct burst_list {
	struct burst *items;
	size_t count;
	/* The usual time from one to the next. */
	int64_t interval_ns;
};

/* Set @fd, which nothing else reads, and @stream to -1. */
struct bursts {
	int fd, stream;
	struct burst_list list;
	/* The first that the stream has not let go of, and where it has been told that it is. */
	size_t next;
	uint64_t told;
};

/* @row has times that count from @now_ns. Free the items even if this fails. */
bool burst_list_take(struct burst_list *list, struct json_object *row, int64_t now_ns);

/* Takes @list over, unless the disk is too busy for it. */
struct denial bursts_reserve(struct bursts *bursts, struct burst_list *list);

/* Moves the stream on, and reserves again for one that was shed if it @may_retry. False at the end. */
bool bursts_tick(struct bursts *bursts, bool may_retry);

void bursts_close(struct bursts *bursts);

#endif
