/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What differs between kernels in the VFS.
 */
#ifndef STEADY_COMPAT_VFS_H
#define STEADY_COMPAT_VFS_H

#include <linux/cred.h>
#include <linux/delay.h>
#include <linux/fs.h>
#include <linux/fileattr.h>
#include <linux/fscrypt.h>
#include <linux/fsnotify_backend.h>
#include <linux/pagemap.h>
#include <linux/slab.h>
#include <linux/uaccess.h>
#include <linux/writeback.h>

#include "compat.h"

#ifdef STEADY_HAVE_FILELOCK_H
#include <linux/filelock.h>
#endif

#ifdef STEADY_HAVE_MNT_IDMAP
#define steady_nop_idmap	(&nop_mnt_idmap)
#else
#define steady_nop_idmap	(&init_user_ns)
#endif

#ifndef STEADY_HAVE_FILE_KATTR
#define file_kattr	fileattr
#endif

#ifndef STEADY_HAVE_INODE_STATE_READ
#define inode_state_read_once(inode)	READ_ONCE((inode)->i_state)
#endif

#ifndef STEADY_HAVE_MTIME_ACCESSORS
static inline struct timespec64 inode_get_mtime(const struct inode *inode)
{
	return inode->i_mtime;
}

static inline void inode_set_mtime_to_ts(struct inode *inode, struct timespec64 time)
{
	inode->i_mtime = time;
}
#endif

/*
 * Has the file system log the times that @inode has in memory, and change none. An older XFS
 * does not do so just because the inode is marked.
 */
static inline void steady_inode_log_times(struct inode *inode)
{
#ifndef STEADY_HAVE_SYNC_LAZYTIME
	if (inode->i_op->update_time) {
#ifdef STEADY_HAVE_UPDATE_TIME_WITH_TIME
		inode->i_op->update_time(inode, &inode->i_ctime, 0);
#else
		inode->i_op->update_time(inode, 0);
#endif
		return;
	}
#endif
	mark_inode_dirty_sync(inode);
}

/* Starts to write the dirty folios up to byte @last, but for those that are being written. */
static inline void steady_flush_up_to(struct address_space *mapping, loff_t last)
{
#ifdef STEADY_HAVE_FDATAWRITE_WBC
	struct writeback_control control = {
		.sync_mode = WB_SYNC_NONE,
		.nr_to_write = LONG_MAX,
		.range_end = last,
	};

	filemap_fdatawrite_wbc(mapping, &control);
#else
	filemap_flush_range(mapping, 0, last);
#endif
}

/*
 * A stacked device refuses read-ahead at once, but in newer kernels iomap leaves it to a worker
 * to mark the folios. This gives that worker the processor for a moment.
 */
static inline void steady_await_refused_reads(const struct super_block *sb)
{
#ifdef STEADY_HAVE_DEFERRED_READ_ERRORS
	if (!queue_is_mq(bdev_get_queue(sb->s_bdev)))
		usleep_range(200, 400);
#endif
}

/* Whether it is the block layer that encrypts @inode. Newer kernels have no other way. */
static inline bool steady_inode_uses_blk_crypto(const struct inode *inode)
{
#ifdef STEADY_HAVE_FS_LAYER_CRYPTO
	return fscrypt_inode_uses_inline_crypto(inode);
#else
	return fscrypt_needs_contents_encryption(inode);
#endif
}

/* Opens @path so that nobody who watches it hears of a write or of the close. */
static inline struct file *steady_open_unwatched(const struct path *path, int flags)
{
#if defined(__FMODE_NONOTIFY)
	return dentry_open(path, flags | __FMODE_NONOTIFY, current_cred());
#elif defined(STEADY_HAVE_OPEN_NONOTIFY)
	return dentry_open_nonotify(path, flags, current_cred());
#else
	struct file *file = dentry_open(path, flags, current_cred());

	if (!IS_ERR(file))
		file_set_fsnotify_mode(file, FMODE_NONOTIFY);
	return file;
#endif
}

/* Makes @lock the request with which closing @file gives up its flock(). */
static inline void steady_init_flock_release(struct file_lock *lock, struct file *file)
{
	locks_init_lock(lock);
	lock->fl_end = OFFSET_MAX;
#ifndef STEADY_HAVE_FILE_LOCK_CORE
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

	/* Newer kernels keep a small structure there, which begins with the open file. */
	if (ksize(real) < sizeof(*real))
		real = *(struct file **)file->private_data;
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
#ifdef STEADY_HAVE_GENERIC_SPLICE_READ
#define STEADY_SPLICE_CALLS_READ_ITER	true
#define steady_page_cache_splice_read	generic_file_splice_read
#else
#define STEADY_SPLICE_CALLS_READ_ITER	false
#define steady_page_cache_splice_read	filemap_splice_read
#endif

static inline int steady_add_sb_mark(struct fsnotify_mark *mark, struct super_block *sb)
{
#if defined(STEADY_HAVE_FSNOTIFY_FSID)
	return fsnotify_add_mark(mark, &sb->s_fsnotify_marks, FSNOTIFY_OBJ_TYPE_SB, 0, NULL);
#elif defined(STEADY_HAVE_FSNOTIFY_CONNP)
	return fsnotify_add_mark(mark, &sb->s_fsnotify_marks, FSNOTIFY_OBJ_TYPE_SB, 0);
#else
	return fsnotify_add_mark(mark, sb, FSNOTIFY_OBJ_TYPE_SB, 0);
#endif
}

/*
 * The open file of an FS_OPEN or FS_ACCESS event, which names it by its own path. NULL for one
 * under overlayfs: 6.5 and 6.6 name that by another path, and it has the wrong name in any case.
 */
static inline struct file *steady_notified_file(const struct path *path)
{
	struct file *file = container_of(path, struct file, f_path);
	struct inode *inode;

	if (get_kernel_nofault(inode, &file->f_inode) || inode != d_inode(path->dentry))
		return NULL;
#ifdef FMODE_BACKING
	if (file->f_mode & FMODE_BACKING)
		return NULL;
#endif
	return file;
}

#endif
