// SPDX-License-Identifier: GPL-2.0
/*
 * Whose request is it?
 *
 * A request says neither which open file it is for nor why. But it is made in
 * the context of the task that wants it, so a task signs in here for as long as
 * it works for a stream. Nothing that a program can put in a request, such as a
 * priority or a buffer, makes it a stream's.
 */
#include <linux/hash.h>

#include "disk.h"
#include "stream.h"

static struct hlist_head *steady_actor_bucket(struct steady_disk *disk)
{
	return &disk->actors[hash_ptr(current, STEADY_ACTOR_BITS)];
}

void steady_actor_enter(struct steady_actor *actor, struct steady_stream *stream,
			enum steady_lane lane)
{
	lockdep_assert_held(&stream->disk->lock);

	actor->task = current;
	actor->stream = stream;
	actor->lane = lane;
	hlist_add_head(&actor->node, steady_actor_bucket(stream->disk));
}

void steady_actor_leave(struct steady_actor *actor)
{
	lockdep_assert_held(&actor->stream->disk->lock);

	hlist_del(&actor->node);
}

const struct steady_actor *steady_actor_current(struct steady_disk *disk)
{
	struct steady_actor *actor;

	lockdep_assert_held(&disk->lock);

	hlist_for_each_entry(actor, steady_actor_bucket(disk), node) {
		if (actor->task == current)
			return actor;
	}
	return NULL;
}

bool steady_actor_possible(struct steady_disk *disk)
{
	return !hlist_empty(steady_actor_bucket(disk));
}
