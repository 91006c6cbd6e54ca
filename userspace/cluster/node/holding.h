/* SPDX-License-Identifier: GPL-2.0 */
/* The reservations that this node's kernel has for claims. */
#ifndef STEADY_NODE_HOLDING_H
#define STEADY_NODE_HOLDING_H

#include "cluster/protocol/calls.h"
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

/*
 * Reserves all of a claim's columns on this node or none, in place of what it had of them.
 * steady-cluster(7) has the members of the request and of the answer.
 */
struct json_object *holds_set(struct json_object *request, const struct id *life);

/* Opens a part's file, once its stream has had time to start. May be -errno. */
int holds_open(const struct file_part *part, const struct id *life);

/* Ten times a second: moves the streams on, and ends those that are no longer wanted. */
void holds_tick(void);

size_t holds_count(void);
void holds_end(void);

#endif
