// SPDX-License-Identifier: GPL-2.0
/*
 * Looking at an open file, and setting it up for a read stream.
 */
#include <linux/blkdev.h>
#include <linux/magic.h>
#include <linux/sizes.h>

#include "compat/vfs.h"
#include "vfs/api.h"

/* The open file's own read-ahead, which is best effort, must not run ahead of ours. */
#define READAHEAD_PAGES		DIV_ROUND_UP(SZ_128K, PAGE_SIZE)

bool steady_is_ext4(const struct super_block *sb)
{
	return sb->s_magic == EXT4_SUPER_MAGIC;
}

bool steady_is_xfs(const struct super_block *sb)
{
	return sb->s_magic == XFS_SUPER_MAGIC;
}

struct block_device *steady_file_as_device(const struct file *file)
{
	return S_ISBLK(file_inode(file)->i_mode) ? I_BDEV(file->f_mapping->host) : NULL;
}

bool steady_file_is_frozen(const struct file *file)
{
	return READ_ONCE(steady_file_sb(file)->s_writers.frozen);
}

bool steady_file_is_sync(const struct file *file)
{
	return (file->f_flags & O_DSYNC) || IS_SYNC(file_inode(file));
}

bool steady_file_is_mapped(const struct file *file)
{
	return mapping_mapped(file->f_mapping);
}

bool steady_file_lock_is_wanted(const struct file *file)
{
	return rwsem_is_contended(&file_inode(file)->i_rwsem);
}

bool steady_file_is_locked_by(const struct file *file, const struct task_struct *task)
{
	return steady_holds_inode_lock(file_inode(file), task);
}

/*
 * A long read sets prev_pos only when it returns. Once it has left the
 * buffer it drives read-ahead, and is within one window of that.
 */
struct steady_read_mark steady_file_read_mark(const struct file *file)
{
	const struct file_ra_state *ra = &file->f_ra;
	pgoff_t start = READ_ONCE(ra->start);

	return (struct steady_read_mark) {
		.call_end = READ_ONCE(ra->prev_pos),
		.ahead_start = start,
		.behind = steady_excess(start, READ_ONCE(ra->size)) << PAGE_SHIFT,
	};
}

static void steady_touch_atime(struct work_struct *work)
{
	touch_atime(&container_of(work, struct steady_read_setup, atime_work)->file->f_path);
}

void steady_read_setup_init(struct steady_read_setup *setup)
{
	INIT_WORK(&setup->atime_work, steady_touch_atime);
}

void steady_read_setup_apply(struct steady_read_setup *setup, struct file *file)
{
	setup->file = file;
	setup->saved_ra_pages = 0;
	if (file->f_ra.ra_pages > READAHEAD_PAGES) {
		setup->saved_ra_pages = file->f_ra.ra_pages;
		WRITE_ONCE(file->f_ra.ra_pages, READAHEAD_PAGES);
	}

	/* A read that updates the access time can wait for the journal. We do it instead. */
	spin_lock(&file->f_lock);
	setup->took_atime = !(file->f_flags & O_NOATIME);
	file->f_flags |= O_NOATIME;
	spin_unlock(&file->f_lock);
}

void steady_read_setup_touch(struct steady_read_setup *setup)
{
	if (setup->took_atime)
		queue_work(system_freezable_wq, &setup->atime_work);
}

void steady_read_setup_undo(struct steady_read_setup *setup, struct steady_read_setup *heir)
{
	struct file *file = setup->file;

	if (heir) {
		heir->saved_ra_pages = setup->saved_ra_pages ?: heir->saved_ra_pages;
		heir->took_atime |= setup->took_atime;
		return;
	}
	if (setup->saved_ra_pages && file->f_ra.ra_pages == READAHEAD_PAGES)
		WRITE_ONCE(file->f_ra.ra_pages, setup->saved_ra_pages);
	if (setup->took_atime) {
		spin_lock(&file->f_lock);
		file->f_flags &= ~O_NOATIME;
		spin_unlock(&file->f_lock);
	}
}
