/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What differs between kernels in the VFS.
 */
#ifndef STEADY_COMPAT_VFS_H
#define STEADY_COMPAT_VFS_H

#include <linux/fs.h>
#include <linux/uaccess.h>
#include <linux/version.h>

#include "compat.h"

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

	if (get_kernel_nofault(inode, &real->f_inode) || inode != d_real_inode(file->f_path.dentry))
		return file;
	return real;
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

#endif
