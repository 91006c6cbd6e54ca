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

#include "core/disk.h"
#include "core/io_owner.h"
#include "core/stream.h"

#define ACTOR_BITS	8

/**
 * struct steady_actors - some of the actors of all disks, since a stream's IO can reach several
 * @lock: nests inside a disk's
 * @list: the innermost first
 */
struct steady_actors {
	spinlock_t lock; /* see above */
	struct hlist_head list;
};

static struct steady_actors buckets[1 << ACTOR_BITS];

void __init steady_actors_init(void)
{
	for (unsigned int i = 0; i < ARRAY_SIZE(buckets); i++)
		spin_lock_init(&buckets[i].lock);
}

static struct steady_actors *steady_actor_bucket(void)
{
	return &buckets[hash_ptr(current, ACTOR_BITS)];
}

void steady_actor_enter(struct steady_actor *actor, struct steady_stream *stream,
			enum steady_lane lane)
{
	struct steady_actors *bucket = steady_actor_bucket();

	lockdep_assert_held(&stream->disk->lock);

	actor->task = current;
	actor->stream = stream;
	actor->lane = lane;

	spin_lock(&bucket->lock);
	hlist_add_head(&actor->node, &bucket->list);
	spin_unlock(&bucket->lock);
}

void steady_actor_leave(struct steady_actor *actor)
{
	struct steady_actors *bucket = steady_actor_bucket();

	lockdep_assert_held(&actor->stream->disk->lock);

	spin_lock(&bucket->lock);
	hlist_del(&actor->node);
	spin_unlock(&bucket->lock);
}

struct steady_stream *steady_actor_current(struct steady_disk *disk, enum steady_lane *lane)
{
	struct steady_actors *bucket = steady_actor_bucket();
	struct steady_stream *leg = NULL;
	struct steady_actor *actor;

	lockdep_assert_held(&disk->lock);

	spin_lock(&bucket->lock);
	hlist_for_each_entry(actor, &bucket->list, node) {
		leg = actor->task == current ? steady_leg_on(actor->stream, disk) : NULL;
		if (leg) {
			*lane = actor->lane;
			break;
		}
	}
	spin_unlock(&bucket->lock);
	return leg;
}

bool steady_actor_possible(void)
{
	return !hlist_empty(&steady_actor_bucket()->list);
}
