/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_VFS_WRITEBACK_H
#define STEADY_VFS_WRITEBACK_H

#include <linux/fs.h>

/**
 * struct steady_file_stamp - what shows that a file has been written to
 * @mtime: its modification time
 * @size: its size
 */
struct steady_file_stamp {
	struct timespec64 mtime;
	u64 size;
};

/* These are for any context. */

struct steady_file_stamp steady_file_stamp(const struct file *file);
bool steady_file_is_dirty(const struct file *file);

/* Whether it has direct IO under way, and a second writer whose IO that may be. */
bool steady_file_has_other_direct_io(const struct file *file);

/* Whether the flusher is at work on it. */
bool steady_file_is_being_flushed(const struct file *file);

/* How much one store through a mapping can dirty, if that is more than a page; otherwise 0. */
u64 steady_file_mapped_write_bytes(const struct file *file);

/* The rest may sleep. */

/* Starts writing the file back up to the byte @last, and waits for that. */
void steady_write_behind(struct file *file, loff_t last);
void steady_write_wait(struct file *file, loff_t last);

/* Does both, for all of it. */
void steady_write_all(struct file *file);

/* Whether any writeback has failed since the first of these was called. */
errseq_t steady_write_errors(struct file *file);
bool steady_write_has_failed(struct file *file, errseq_t since);

/* Commits the file system's journal, flushes the disk's cache, and waits for both. */
int steady_commit_now(struct super_block *sb);

/*
 * Keeps a device to @percent of all dirty pages. Returns what the second call undoes that with,
 * which is NULL if @percent is 0 or an administrator has set a limit.
 */
struct backing_dev_info *steady_dirty_limit(struct backing_dev_info *bdi, u32 percent);
void steady_dirty_unlimit(struct backing_dev_info *bdi);

#endif
