// SPDX-License-Identifier: GPL-2.0
/*
 * How much space streams may hold ahead.
 *
 * What they hold is missing for everyone else. A file's blocks count against up to four
 * limits: the file system's size, and the quotas of its user, group and project. Under
 * each, all streams together have a budget, which is a small part of the room that
 * there would be without them:
 *
 *   room      200 MiB    4 GiB    16 GiB    40 GiB    1 TiB
 *   budget      6 MiB  128 MiB   1.6 GiB   4.6 GiB  128 GiB
 *
 * They share it in proportion to the steps that they would like. When others use the
 * room up, the budget shrinks with it, and streams give back what is over.
 */
#include <linux/fs.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/statfs.h>

#include "compat/vfs.h"
#include "model/arith.h"
#include "vfs/volume.h"

/*
 * The budget is this part of the room that others could fill before we notice, and this of the
 * rest.
 */
#define NEAR_ROOM_BYTES		SZ_4G
#define NEAR_DIVISOR		32
#define FAR_DIVISOR		8

/* Once this part of a budget is held, newcomers get this part of their wish, as more may follow. */
#define CROWDED_DIVISOR		3
#define NEWCOMER_DIVISOR	4

/* Space is recalled when a budget is passed by this part. */
#define EXCESS_DIVISOR		4

#define WATCH_JIFFIES		(HZ / 5)

/* A call that has found no room waits no longer for workers that are stuck. */
#define RECALL_JIFFIES		(10 * HZ)

/* A limit is a type of quota, or this. */
#define LIMIT_FILE_SYSTEM	MAXQUOTAS
#define LIMITS			(MAXQUOTAS + 1)
#define UNLIMITED		U64_MAX

/**
 * struct steady_room - what an owner may still allocate
 * @owner: who
 * @bytes: under each limit, or UNLIMITED
 */
struct steady_room {
	struct steady_quota_ids owner;
	u64 bytes[LIMITS];
};

/**
 * struct steady_usage - the sums of the grants under one limit
 * @held: bytes ahead
 * @recalled: the part of them that is about to come back
 * @wanted: their steps
 */
struct steady_usage {
	u64 held;
	u64 recalled;
	u64 wanted;
};

static LIST_HEAD(volumes);

/* For that list, and all in volumes and grants that changes. */
static DEFINE_SPINLOCK(volumes_lock);

static struct steady_quota_ids steady_quota_ids_of(struct dentry *dentry)
{
	struct inode *inode = d_inode(dentry);
	struct file_kattr attributes = { };

	vfs_fileattr_get(dentry, &attributes);
	return (struct steady_quota_ids) { .ids = {
		[USRQUOTA] = make_kqid_uid(inode->i_uid),
		[GRPQUOTA] = make_kqid_gid(inode->i_gid),
		[PRJQUOTA] = make_kqid_projid(KPROJIDT_INIT(attributes.fsx_projid)),
	} };
}

/* Passing a soft limit would start its owner's period of grace. */
static u64 steady_quota_room(struct super_block *sb, struct kqid id)
{
	struct qc_dqblk quota = { };
	u64 limit;

	if (!sb->s_qcop || !sb->s_qcop->get_dqblk || sb->s_qcop->get_dqblk(sb, id, &quota))
		return UNLIMITED;

	limit = min_not_zero(quota.d_spc_softlimit, quota.d_spc_hardlimit);
	return limit ? steady_excess(limit, quota.d_space) : UNLIMITED;
}

static void steady_room_measure(struct steady_room *room, struct super_block *sb)
{
	struct kstatfs stats = { };

	for (unsigned int type = 0; type < MAXQUOTAS; type++)
		room->bytes[type] = steady_quota_room(sb, room->owner.ids[type]);
	room->bytes[LIMIT_FILE_SYSTEM] =
		sb->s_op->statfs(sb->s_root, &stats) ? 0 : stats.f_bavail * stats.f_bsize;
}

static u64 steady_budget(u64 room)
{
	return min_t(u64, room, NEAR_ROOM_BYTES) / NEAR_DIVISOR +
	       steady_excess(room, NEAR_ROOM_BYTES) / FAR_DIVISOR;
}

static u64 steady_grant_held(const struct steady_grant *grant)
{
	return steady_excess(grant->end, max_t(u64, grant->start, i_size_read(grant->inode)));
}

static bool steady_grant_is_under(const struct steady_grant *grant,
				  const struct steady_quota_ids *owner, unsigned int limit)
{
	if (!grant->inode)
		return false;

	/* A kernel without quotas has no qid_eq(). */
	return limit == LIMIT_FILE_SYSTEM ||
	       !memcmp(&grant->owner.ids[limit], &owner->ids[limit], sizeof(struct kqid));
}

static u64 steady_grant_share(const struct steady_grant *grant, const struct steady_usage *usage,
			      u64 budget)
{
	return usage->wanted ? mul_u64_u64_div_u64(budget, grant->wanted, usage->wanted) : 0;
}

static struct steady_usage steady_volume_usage(const struct steady_volume *volume,
					       const struct steady_quota_ids *owner,
					       unsigned int limit)
{
	struct steady_usage usage = { };
	const struct steady_grant *grant;

	lockdep_assert_held(&volumes_lock);

	list_for_each_entry(grant, &volume->grants, node) {
		u64 held;

		if (!steady_grant_is_under(grant, owner, limit))
			continue;
		held = steady_grant_held(grant);
		usage.held += held;
		usage.recalled += grant->recalled ? held : 0;
		usage.wanted += grant->wanted;
	}
	return usage;
}

/*
 * Recalls what is over the budget that remains once @needed bytes of the room are taken.
 * Returns whether any space under @limit is on its way back.
 */
static bool steady_volume_shrink_under(struct steady_volume *volume, const struct steady_room *room,
				       unsigned int limit, u64 needed)
{
	struct steady_usage usage = steady_volume_usage(volume, &room->owner, limit);
	u64 whole = room->bytes[limit] + usage.held, kept = usage.held - usage.recalled;
	u64 budget = steady_budget(needed <= whole ? whole - needed : whole);
	struct steady_grant *grant;

	if (kept <= budget + budget / EXCESS_DIVISOR)
		return usage.recalled;

	list_for_each_entry(grant, &volume->grants, node) {
		if (kept <= budget || grant->recalled ||
		    !steady_grant_is_under(grant, &room->owner, limit) ||
		    steady_grant_held(grant) <= steady_grant_share(grant, &usage, budget))
			continue;
		kept = steady_excess(kept, steady_grant_held(grant));
		WRITE_ONCE(grant->recalled, true);
		queue_work(grant->holder.queue, grant->holder.work);
	}
	return true;
}

static bool steady_volume_shrink(struct steady_volume *volume, const struct steady_room *room,
				 u64 needed)
{
	bool coming = false;

	for (unsigned int limit = 0; limit < LIMITS; limit++) {
		if (room->bytes[limit] != UNLIMITED)
			coming |= steady_volume_shrink_under(volume, room, limit, needed);
	}
	return coming;
}

static bool steady_grant_has_owner(const struct steady_grant *grant,
				   const struct steady_quota_ids *owner)
{
	for (unsigned int type = 0; type < MAXQUOTAS; type++) {
		if (!steady_grant_is_under(grant, owner, type))
			return false;
	}
	return true;
}

/* Finds an owner of space who has not been looked at in this round. */
static bool steady_volume_next_owner(struct steady_volume *volume, struct steady_quota_ids *owner)
{
	struct steady_grant *grant;
	bool found = false;

	lockdep_assert_held(&volumes_lock);

	list_for_each_entry(grant, &volume->grants, node) {
		if (!found && grant->round != volume->round && grant->inode &&
		    steady_grant_held(grant)) {
			*owner = grant->owner;
			found = true;
		}
		if (found && steady_grant_has_owner(grant, owner))
			grant->round = volume->round;
	}
	return found;
}

static void steady_volume_watch(struct work_struct *work)
{
	struct steady_volume *volume = container_of(work, struct steady_volume, watch.work);
	struct steady_room room;

	spin_lock(&volumes_lock);
	volume->round++;
	while (steady_volume_next_owner(volume, &room.owner)) {
		spin_unlock(&volumes_lock);
		steady_room_measure(&room, volume->sb);
		spin_lock(&volumes_lock);
		steady_volume_shrink(volume, &room, 0);
	}
	spin_unlock(&volumes_lock);
	queue_delayed_work(system_freezable_wq, &volume->watch, WATCH_JIFFIES);
}

static struct steady_volume *steady_volume_find(const struct super_block *sb)
{
	struct steady_volume *volume;

	lockdep_assert_held(&volumes_lock);

	list_for_each_entry(volume, &volumes, node) {
		if (volume->sb == sb)
			return volume;
	}
	return NULL;
}

static struct steady_volume *steady_volume_get(struct super_block *sb)
{
	struct steady_volume *volume, *new = kzalloc(sizeof(*new), GFP_KERNEL);

	if (!new)
		return NULL;

	new->sb = sb;
	INIT_LIST_HEAD(&new->grants);
	INIT_DELAYED_WORK(&new->watch, steady_volume_watch);
	init_waitqueue_head(&new->returned);
	mutex_init(&new->list_mutex);

	spin_lock(&volumes_lock);
	volume = steady_volume_find(sb);
	if (!volume) {
		swap(volume, new);
		list_add(&volume->node, &volumes);
		queue_delayed_work(system_freezable_wq, &volume->watch, WATCH_JIFFIES);
	}
	volume->users++;
	spin_unlock(&volumes_lock);

	kfree(new);
	return volume;
}

static void steady_volume_put(struct steady_volume *volume)
{
	bool last;

	spin_lock(&volumes_lock);
	last = !--volume->users;
	if (last)
		list_del(&volume->node);
	spin_unlock(&volumes_lock);

	if (last) {
		cancel_delayed_work_sync(&volume->watch);
		kfree(volume);
	}
}

static bool steady_volume_has(const struct steady_volume *volume, u64 ino)
{
	const struct steady_grant *grant;

	list_for_each_entry(grant, &volume->grants, node) {
		if (grant->ino == ino)
			return true;
	}
	return false;
}

int steady_volume_join(struct steady_grant *grant, struct super_block *sb, u64 ino,
		       struct steady_holder holder)
{
	struct steady_volume *volume = steady_volume_get(sb);
	bool taken;

	if (!volume)
		return -ENOMEM;

	spin_lock(&volumes_lock);
	taken = steady_volume_has(volume, ino);
	if (!taken) {
		*grant = (struct steady_grant) { .volume = volume, .ino = ino, .holder = holder };
		list_add_tail(&grant->node, &volume->grants);
	}
	spin_unlock(&volumes_lock);

	if (taken)
		steady_volume_put(volume);
	return taken ? -EBUSY : 0;
}

void steady_volume_leave(struct steady_grant *grant)
{
	struct steady_volume *volume = grant->volume;

	spin_lock(&volumes_lock);
	list_del(&grant->node);
	grant->volume = NULL;
	spin_unlock(&volumes_lock);

	wake_up_all(&volume->returned);
	steady_volume_put(volume);
}

void steady_volume_report(struct steady_grant *grant, struct dentry *dentry, u64 start, u64 end)
{
	struct steady_quota_ids owner = steady_quota_ids_of(dentry);

	spin_lock(&volumes_lock);
	grant->inode = d_inode(dentry);
	grant->owner = owner;
	grant->start = start;
	grant->end = end;
	spin_unlock(&volumes_lock);
}

static u64 steady_volume_offer(const struct steady_grant *grant, const struct steady_room *room,
			       unsigned int limit)
{
	struct steady_usage usage = steady_volume_usage(grant->volume, &room->owner, limit);
	u64 budget = steady_budget(room->bytes[limit] + usage.held);
	u64 step =
		steady_excess(steady_grant_share(grant, &usage, budget), steady_grant_held(grant));

	if (!grant->end && usage.held > budget / CROWDED_DIVISOR)
		step = min(step, grant->wanted / NEWCOMER_DIVISOR);
	return min(step, steady_excess(budget, usage.held));
}

u64 steady_volume_request(struct steady_grant *grant, u64 from, u64 wanted, u64 least)
{
	struct steady_room room = { .owner = grant->owner };
	struct steady_volume *volume = grant->volume;
	u64 step = wanted;

	steady_room_measure(&room, volume->sb);

	spin_lock(&volumes_lock);
	grant->wanted = wanted;
	for (unsigned int limit = 0; limit < LIMITS; limit++) {
		if (room.bytes[limit] != UNLIMITED)
			step = min(step, steady_volume_offer(grant, &room, limit));
	}

	/* It counts from now on, since many workers may ask at once. */
	step = round_down(step, volume->sb->s_blocksize);
	if (step < least || volume->recalls || grant->recalled)
		step = 0;
	if (step)
		grant->end = from + step;
	spin_unlock(&volumes_lock);
	return step;
}

void steady_volume_answer(struct steady_grant *grant)
{
	spin_lock(&volumes_lock);
	WRITE_ONCE(grant->recalled, false);
	spin_unlock(&volumes_lock);
	wake_up_all(&grant->volume->returned);
}

static bool steady_volume_is_answered(const struct steady_volume *volume)
{
	const struct steady_grant *grant;
	bool recalled = false;

	spin_lock(&volumes_lock);
	list_for_each_entry(grant, &volume->grants, node)
		recalled |= grant->recalled;
	spin_unlock(&volumes_lock);
	return !recalled;
}

struct steady_volume *steady_volume_recall(struct file *file, u64 bytes)
{
	struct steady_room room = { .owner = steady_quota_ids_of(file_dentry(file)) };
	struct super_block *sb = file_inode(file)->i_sb;
	struct steady_volume *volume;

	steady_room_measure(&room, sb);

	spin_lock(&volumes_lock);
	volume = steady_volume_find(sb);
	if (volume && steady_volume_shrink(volume, &room, bytes)) {
		volume->users++;
		volume->recalls++;
	} else {
		volume = NULL;
	}
	spin_unlock(&volumes_lock);

	if (volume)
		wait_event_killable_timeout(volume->returned, steady_volume_is_answered(volume),
					    RECALL_JIFFIES);
	return volume;
}

void steady_volume_end_recall(struct steady_volume *volume)
{
	spin_lock(&volumes_lock);
	volume->recalls--;
	spin_unlock(&volumes_lock);
	steady_volume_put(volume);
}
