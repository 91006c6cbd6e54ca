/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_CORE_IO_OWNER_H
#define STEADY_CORE_IO_OWNER_H

#include "core/request.h"

/**
 * struct steady_actor - a task that is doing a stream's IO; lives on its stack
 * @node: in the table of actors
 * @task: a feeder, or the program in a call on the stream's file
 * @stream: a lead; the caller holds a reference
 * @lane: what its requests are for: the first lane, the prompt one, or else
 *	whichever the stream is in when they are served
 */
struct steady_actor {
	struct hlist_node node;
	struct task_struct *task;
	struct steady_stream *stream;
	enum steady_lane lane;
};

struct steady_disk;

void steady_actors_init(void);

/* These need the disk's lock. They may nest. */
void steady_actor_enter(struct steady_actor *actor, struct steady_stream *stream,
			enum steady_lane lane);
void steady_actor_leave(struct steady_actor *actor);

/* The leg on @disk that the current task works for, and in which @lane; or NULL. Needs its lock. */
struct steady_stream *steady_actor_current(struct steady_disk *disk, enum steady_lane *lane);

/* False if there certainly is none. Needs no lock. */
bool steady_actor_possible(void);

#endif
