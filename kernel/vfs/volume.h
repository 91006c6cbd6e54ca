/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_VFS_VOLUME_H
#define STEADY_VFS_VOLUME_H

#include <linux/fs.h>
#include <linux/quota.h>
#include <linux/workqueue.h>

/**
 * struct steady_volume - the space that streams hold ahead in one file system
 * @node: in the list of all volumes
 * @sb: kept mounted by the users
 * @users: its grants, and recalls that are under way
 * @recalls: while there are any, nothing is granted
 * @grants: one for each file
 * @round: counts the runs of @watch
 * @watch: asks for space back as the room shrinks
 * @returned: woken when some has come back
 * @list_mutex: for the list of files that intent.c keeps on the disk
 */
struct steady_volume {
	struct list_head node;
	struct super_block *sb;
	unsigned int users;
	unsigned int recalls;
	struct list_head grants;
	unsigned int round;
	struct delayed_work watch;
	wait_queue_head_t returned;
	struct mutex list_mutex; /* see above */
};

/**
 * struct steady_quota_ids - whose quotas a file's blocks count against
 * @ids: by the type of quota
 */
struct steady_quota_ids {
	struct kqid ids[MAXQUOTAS];
};

/**
 * struct steady_holder - the work that answers a recall
 * @queue: where it runs
 * @work: a stream's worker
 */
struct steady_holder {
	struct workqueue_struct *queue;
	struct work_struct *work;
};

/**
 * struct steady_grant - one file's part of that
 * @node: in the volume's grants
 * @volume: NULL until it has joined
 * @ino: no two grants of a volume have the same
 * @holder: gives space back; all NULL if it never asks for any
 * @inode: once it has asked or holds any
 * @owner: of that
 * @wanted: the step that it would like
 * @start: it holds what lies beyond both this and the file's size
 * @end: up to here
 * @recalled: it is to give all of that back
 * @round: in which its owner was last looked at
 */
struct steady_grant {
	struct list_head node;
	struct steady_volume *volume;
	u64 ino;
	struct steady_holder holder;
	struct inode *inode;
	struct steady_quota_ids owner;
	u64 wanted;
	u64 start;
	u64 end;
	bool recalled;
	unsigned int round;
};

/* Gives the caller charge of a file's space. Returns -EBUSY if another has that, or -ENOMEM. */
int steady_volume_join(struct steady_grant *grant, struct super_block *sb, u64 ino,
		       struct steady_holder holder);
void steady_volume_leave(struct steady_grant *grant);

/* Tells the volume what the grant holds in @dentry, and who owns that now. */
void steady_volume_report(struct steady_grant *grant, struct dentry *dentry, u64 start, u64 end);

/* How much it may allocate from @from on: up to @wanted, and either 0 or at least @least. */
u64 steady_volume_request(struct steady_grant *grant, u64 from, u64 wanted, u64 least);

/* It has done what it can about a recall. */
void steady_volume_answer(struct steady_grant *grant);

/*
 * A call on @file has found no room for @bytes. If streams hold space that would help,
 * waits for them to give it back, and returns their volume; otherwise NULL.
 */
struct steady_volume *steady_volume_recall(struct file *file, u64 bytes);

/* The call has been tried again. */
void steady_volume_end_recall(struct steady_volume *volume);

#endif
