/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Everything that differs between the kernels that steady builds for.
 */
#ifndef STEADY_COMPAT_H
#define STEADY_COMPAT_H

#include <linux/blk-mq.h>
#include <linux/blkdev.h>
#include <linux/hashtable.h>
#include <linux/hrtimer.h>
#include <linux/uaccess.h>
#include <linux/version.h>

#include "block-private.h"

#ifdef STEADY_HAVE_INSERT_FLAGS
#define steady_insert_t		blk_insert_t
#else
#define steady_insert_t		bool
#endif

#ifdef STEADY_HAVE_MNT_IDMAP
#define steady_nop_idmap	(&nop_mnt_idmap)
#else
#define steady_nop_idmap	(&init_user_ns)
#endif

#if KERNEL_VERSION(6, 3, 0) <= LINUX_VERSION_CODE
#include <linux/filelock.h>
#endif

#if KERNEL_VERSION(6, 6, 0) > LINUX_VERSION_CODE
static inline struct timespec64 inode_get_mtime(const struct inode *inode)
{
	return inode->i_mtime;
}

static inline void inode_set_mtime_to_ts(struct inode *inode, struct timespec64 time)
{
	inode->i_mtime = time;
}
#endif

/* Has the file system's ->update_time() log the inode, and asks it to change no time. */
static inline void steady_update_no_time(struct inode *inode)
{
#if KERNEL_VERSION(6, 6, 0) > LINUX_VERSION_CODE
	inode->i_op->update_time(inode, &inode->i_ctime, 0);
#else
	inode->i_op->update_time(inode, 0);
#endif
}

/* Makes @lock the request with which closing @file gives up its flock(). */
static inline void steady_init_flock_release(struct file_lock *lock, struct file *file)
{
	locks_init_lock(lock);
	lock->fl_end = OFFSET_MAX;
#if KERNEL_VERSION(6, 9, 0) > LINUX_VERSION_CODE
	lock->fl_file = file;
	lock->fl_owner = file;
	lock->fl_flags = FL_FLOCK | FL_CLOSE;
	lock->fl_type = F_UNLCK;
#else
	lock->c.flc_file = file;
	lock->c.flc_owner = file;
	lock->c.flc_flags = FL_FLOCK | FL_CLOSE;
	lock->c.flc_type = F_UNLCK;
#endif
}

/*
 * The layer's open file under one of overlayfs, which offers no call for this. Returns
 * @file itself if that is not where we expect it, or has been copied up since.
 */
static inline struct file *steady_overlay_real_file(struct file *file)
{
	struct file *real = file->private_data;
	struct inode *inode;

	/* Since 6.13 it is the first member of a structure. */
	if (KERNEL_VERSION(6, 13, 0) <= LINUX_VERSION_CODE &&
	    copy_from_kernel_nofault(&real, file->private_data, sizeof(real)))
		return file;
	if (get_kernel_nofault(inode, &real->f_inode) || inode != d_real_inode(file->f_path.dentry))
		return file;
	return real;
}

/*
 * Before 6.5 a FUA write is not prepared for the elevator, yet comes to it when it is requeued.
 * Returns whether @rq is such a one. The block layer will then finish it like any other.
 */
static inline bool steady_adopt_unprepared(struct request *rq)
{
#ifdef RQF_ELVPRIV
	if (!(rq->rq_flags & RQF_ELVPRIV)) {
		rq->rq_flags |= RQF_ELVPRIV;
		return true;
	}
#endif
	return false;
}

/* Whether @task holds the lock of @inode alone, or was the last to share it. Only a hint. */
static inline bool steady_holds_inode_lock(struct inode *inode, const struct task_struct *task)
{
#ifdef CONFIG_PREEMPT_RT
	return false;
#else
	/* The lowest bits are flags. */
	return (atomic_long_read(&inode->i_rwsem.owner) & ~7UL) == (unsigned long)task;
#endif
}

/* An older open() loads an inode's operations twice, and may count a use of the wrong module. */
#ifdef STEADY_HAVE_SAFE_FOPS_GET
#define STEADY_MAY_CHANGE_INODE_FOPS	true
#else
#define STEADY_MAY_CHANGE_INODE_FOPS	false
#endif

/* Before 6.5, splice() and sendfile() go through ->read_iter(). */
static inline void steady_splice_from_page_cache(struct file_operations *operations)
{
#ifndef STEADY_HAVE_GENERIC_SPLICE_READ
	operations->splice_read = filemap_splice_read;
#endif
}

static inline void steady_set_wbt(struct request_queue *q, bool on)
{
#if defined(STEADY_HAVE_WBT_BY_DISK)
	if (on)
		wbt_enable_default(q->disk);
	else
		wbt_disable_default(q->disk);
#elif defined(STEADY_HAVE_WBT)
	if (on)
		wbt_enable_default(q);
	else
		wbt_disable_default(q);
#endif
}

#endif
