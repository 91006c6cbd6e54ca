/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_VFS_FILE_H
#define STEADY_VFS_FILE_H

#include <linux/fs.h>
#include <linux/workqueue.h>

/* What the layers above need to know of an open file. All of these are for any context. */

/* Its page cache. That is only to be compared. */
static inline const struct address_space *steady_file_mapping(const struct file *file)
{
	return file->f_mapping;
}

static inline struct super_block *steady_file_sb(const struct file *file)
{
	return file_inode(file)->i_sb;
}

static inline struct block_device *steady_sb_device(const struct super_block *sb)
{
	return sb->s_bdev;
}

static inline u64 steady_file_size(const struct file *file)
{
	return i_size_read(file_inode(file));
}

bool steady_is_ext4(const struct super_block *sb);
bool steady_is_xfs(const struct super_block *sb);

/* The block device that @file is open on, or NULL if it is no such file. */
struct block_device *steady_file_as_device(const struct file *file);

/* Whether its file system is frozen, or being frozen. */
bool steady_file_is_frozen(const struct file *file);

/* Whether its writes wait for the disk. */
bool steady_file_is_sync(const struct file *file);

/* Whether any process has mapped it. */
bool steady_file_is_mapped(const struct file *file);

/* Whether somebody waits for its inode's lock, and whether @task has that. Both are only hints. */
bool steady_file_lock_is_wanted(const struct file *file);
bool steady_file_is_locked_by(const struct file *file, const struct task_struct *task);

/**
 * struct steady_read_mark - what an open file's read-ahead state says of its reader
 * @call_end: where its last read(), pread() or sendfile() ended, or negative
 * @ahead_start: changes when the reader drives the kernel's read-ahead
 * @behind: an offset that the reader has then passed
 */
struct steady_read_mark {
	loff_t call_end;
	pgoff_t ahead_start;
	u64 behind;
};

struct steady_read_mark steady_file_read_mark(const struct file *file);

/**
 * struct steady_read_setup - what has been changed in an open file for a read stream
 * @file: that file
 * @saved_ra_pages: its own read-ahead, if that was lowered, or 0
 * @took_atime: O_NOATIME was set by us
 * @atime_work: updates the access time once; to be flushed before @file is put
 */
struct steady_read_setup {
	struct file *file;
	unsigned int saved_ra_pages;
	bool took_atime;
	struct work_struct atime_work;
};

/* These are for process context. */
void steady_read_setup_init(struct steady_read_setup *setup);
void steady_read_setup_apply(struct steady_read_setup *setup, struct file *file);

/* Puts the file back as it was, or leaves that to @heir, which has found it set up. */
void steady_read_setup_undo(struct steady_read_setup *setup, struct steady_read_setup *heir);

#endif
