// SPDX-License-Identifier: GPL-2.0
/*
 * Reading a stream's file without its lock.
 *
 * XFS holds a file's lock across each buffered read() and write(). A copy of a recording
 * holds it while it waits for the disk, and a download into a film while it is throttled
 * for its dirty pages. The lock then goes back and forth, so the stream's program gets in one
 * call for each of the other's, and no order of IO can make that fast enough.
 *
 * So two kinds of open file read from the page cache without the lock, as all do on ext4:
 * that of a read stream, and those that are opened while a file has a write stream. They get a
 * copy of XFS's file_operations. Such a read may see a part of a write that is under way.
 */
#include <linux/module.h>
#include <linux/rcupdate.h>
#include <linux/srcu.h>

#include "compat/vfs.h"
#include "core/lock.h"
#include "vfs/api.h"

static const struct file_operations *xfs_operations;

/* For a read stream's open file, which gets XFS's own back when the stream ends. */
static struct file_operations player_operations;

/* For a write stream's inode. A file that is opened with these keeps them, and our module. */
static struct file_operations recording_operations;

/* A read may outlast its stream, but not the module. */
DEFINE_STATIC_SRCU(reads);

static ssize_t steady_lockless_read_iter(struct kiocb *iocb, struct iov_iter *to)
{
	int cookie = srcu_read_lock(&reads);
	ssize_t ret;

	if (iocb->ki_flags & IOCB_DIRECT)
		ret = xfs_operations->read_iter(iocb, to);
	else
		ret = generic_file_read_iter(iocb, to);
	srcu_read_unlock(&reads, cookie);
	return ret;
}

/* XFS's module may have been loaded anew, which it can only when it has no open file. */
static void steady_lockless_learn(const struct file_operations *orig)
{
	struct file_operations ours;

	if (orig == &recording_operations)
		return;

	memcpy(&ours, orig, sizeof(ours));
	ours.read_iter = steady_lockless_read_iter;
	ours.splice_read = steady_page_cache_splice_read;
	xfs_operations = orig;
	if (!memcmp(&ours, &player_operations, sizeof(ours)))
		return;

	memcpy(&player_operations, &ours, sizeof(ours));
	ours.owner = THIS_MODULE;
	memcpy(&recording_operations, &ours, sizeof(ours));
}

static bool steady_lockless_applies(const struct file *file, bool writes)
{
	lockdep_assert_held(&steady_admission_mutex);
	return steady_is_xfs(steady_file_sb(file)) && (STEADY_MAY_CHANGE_INODE_FOPS || !writes);
}

void steady_lockless_begin(struct file *file, bool writes)
{
	struct inode *inode = file_inode(file);

	if (!steady_lockless_applies(file, writes))
		return;

	steady_lockless_learn(inode->i_fop);
	if (writes) {
		/* Other CPUs load the pointer and then the entries. */
		smp_store_release(&inode->i_fop, &recording_operations);
	} else if (file->f_op == xfs_operations) {
		/* Likewise. */
		smp_store_release(&file->f_op, &player_operations);
	}
}

void steady_lockless_end(struct file *file, bool writes)
{
	if (!steady_lockless_applies(file, writes))
		return;

	if (writes)
		WRITE_ONCE(file_inode(file)->i_fop, xfs_operations);
	else if (file->f_op == &player_operations)
		WRITE_ONCE(file->f_op, xfs_operations);
}

void steady_lockless_exit(void)
{
	if (!xfs_operations)
		return;

	/* A task may have been preempted on its way into a read, or out of it. */
	synchronize_rcu_tasks();
	synchronize_srcu(&reads);
	synchronize_rcu_tasks();
}
