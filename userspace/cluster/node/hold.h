/* SPDX-License-Identifier: GPL-2.0 */
/* The reservations that this node's kernel has for claims, whichever node delivers them. */
#ifndef STEADY_NODE_HOLD_H
#define STEADY_NODE_HOLD_H

#include "cluster/protocol/peer.h"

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
