// SPDX-License-Identifier: GPL-2.0
/*
 * A recording's times.
 *
 * A write() that sets the file's times can wait for the journal. So a stream's
 * writes set them in memory alone, and the worker logs them later. It never chooses
 * a time, so whatever a program has set in between stays.
 */
#include <linux/iversion.h>

#include "compat/vfs.h"
#include "vfs/api.h"

static DEFINE_HASHTABLE(calls, 6);
static DEFINE_SPINLOCK(calls_lock);

static bool steady_nocmtime_is_ours(const struct file *file)
{
	struct steady_nocmtime *call;

	lockdep_assert_held(&calls_lock);

	hash_for_each_possible(calls, call, node, (unsigned long)file) {
		if (call->file == file)
			return true;
	}
	return false;
}

void steady_nocmtime_begin(struct steady_nocmtime *call, struct file *file)
{
	call->file = NULL;

	spin_lock(&calls_lock);
	spin_lock(&file->f_lock);
	if (!(file->f_mode & FMODE_NOCMTIME) || steady_nocmtime_is_ours(file)) {
		file->f_mode |= FMODE_NOCMTIME;
		call->file = file;
		hash_add(calls, &call->node, (unsigned long)file);
	}
	spin_unlock(&file->f_lock);
	spin_unlock(&calls_lock);
}

void steady_nocmtime_end(struct steady_nocmtime *call)
{
	struct file *file = call->file;

	if (!file)
		return;

	spin_lock(&calls_lock);
	hash_del(&call->node);
	if (!steady_nocmtime_is_ours(file)) {
		spin_lock(&file->f_lock);
		file->f_mode &= ~FMODE_NOCMTIME;
		spin_unlock(&file->f_lock);
	}
	spin_unlock(&calls_lock);
}

void steady_times_set(const struct steady_nocmtime *call)
{
	struct inode *inode;

	if (!call->file)
		return;

	inode = file_inode(call->file);
	inode_set_mtime_to_ts(inode, inode_set_ctime_current(inode));
	if (IS_I_VERSION(inode))
		inode_maybe_inc_iversion(inode, false);

	/* As with lazytime, a sync or a freeze then finds them. */
	__mark_inode_dirty(inode, I_DIRTY_TIME);
}

bool steady_times_log(struct file *file)
{
	struct inode *inode = file_inode(file);

	if (inode->i_sb->s_flags & SB_LAZYTIME)
		return true;
	/* An O_SYNC write comes here inside its own freeze protection. */
	if (!sb_start_write_trylock(inode->i_sb))
		return false;
	steady_inode_log_times(inode);
	sb_end_write(inode->i_sb);
	return true;
}
