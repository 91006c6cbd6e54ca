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

#include "core/io_owner.h"
#include "core/stream.h"

#define IO_OWNER_BITS	8

/**
 * struct steady_io_owners - some of the IO owners of all disks, since a stream's IO can
 *	reach several
 * @lock: nests inside a disk's
 * @list: the innermost first
 */
struct steady_io_owners {
	spinlock_t lock; /* see above */
	struct hlist_head list;
};

static struct steady_io_owners buckets[1 << IO_OWNER_BITS];

void __init steady_io_owners_init(void)
{
	for (unsigned int i = 0; i < ARRAY_SIZE(buckets); i++)
		spin_lock_init(&buckets[i].lock);
}

static struct steady_io_owners *steady_io_owner_bucket(void)
{
	return &buckets[hash_ptr(current, IO_OWNER_BITS)];
}

void steady_io_owner_enter(struct steady_io_owner *io_owner, struct steady_stream *stream,
			   enum steady_lane lane)
{
	struct steady_io_owners *bucket = steady_io_owner_bucket();

	lockdep_assert_held(&stream->disk->lock);

	io_owner->task = current;
	io_owner->stream = stream;
	io_owner->lane = lane;

	spin_lock(&bucket->lock);
	hlist_add_head(&io_owner->node, &bucket->list);
	spin_unlock(&bucket->lock);
}

void steady_io_owner_leave(struct steady_io_owner *io_owner)
{
	struct steady_io_owners *bucket = steady_io_owner_bucket();

	lockdep_assert_held(&io_owner->stream->disk->lock);

	spin_lock(&bucket->lock);
	hlist_del(&io_owner->node);
	spin_unlock(&bucket->lock);
}

struct steady_stream *steady_io_owner_current(struct steady_disk *disk, enum steady_lane *lane)
{
	struct steady_io_owners *bucket = steady_io_owner_bucket();
	struct steady_stream *leg = NULL;
	struct steady_io_owner *io_owner;

	lockdep_assert_held(&disk->lock);

	spin_lock(&bucket->lock);
	hlist_for_each_entry(io_owner, &bucket->list, node) {
		if (io_owner->task != current || !io_owner->stream)
			continue;
		leg = steady_leg_on(io_owner->stream, disk);
		if (leg) {
			*lane = io_owner->lane;
			break;
		}
	}
	spin_unlock(&bucket->lock);
	return leg;
}

void steady_io_owner_enter_favoured(struct steady_io_owner *io_owner,
				    const struct steady_favour *favour, u64 bytes)
{
	struct steady_io_owners *bucket = steady_io_owner_bucket();

	*io_owner = (struct steady_io_owner) { .task = current, .favour = favour, .bytes = bytes };

	spin_lock_bh(&bucket->lock);
	hlist_add_head(&io_owner->node, &bucket->list);
	spin_unlock_bh(&bucket->lock);
}

void steady_io_owner_leave_favoured(struct steady_io_owner *io_owner)
{
	struct steady_io_owners *bucket = steady_io_owner_bucket();

	spin_lock_bh(&bucket->lock);
	hlist_del(&io_owner->node);
	spin_unlock_bh(&bucket->lock);
}

enum steady_lane steady_io_owner_favoured_lane(void)
{
	struct steady_io_owners *bucket = steady_io_owner_bucket();
	enum steady_lane lane = STEADY_LANE_NONE;
	const struct steady_io_owner *io_owner;

	if (!steady_io_owner_possible())
		return lane;

	spin_lock(&bucket->lock);
	hlist_for_each_entry(io_owner, &bucket->list, node) {
		if (io_owner->task != current || io_owner->stream ||
		    READ_ONCE(io_owner->favour->bytes) <= io_owner->bytes / 2)
			continue;
		lane = STEADY_LANE_LIGHT;
		if (READ_ONCE(io_owner->favour->is_first) && io_owner->bytes <= STEADY_FIRST_BYTES)
			lane = STEADY_LANE_STARTUP;
	}
	spin_unlock(&bucket->lock);
	return lane;
}

bool steady_io_owner_possible(void)
{
	return !hlist_empty(&steady_io_owner_bucket()->list);
}
