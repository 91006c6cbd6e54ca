// SPDX-License-Identifier: GPL-2.0
/*
 * Streams' references to open files, and the locks that must not outlast the program's.
 *
 * flock() and OFD locks and leases end with the last reference to their open file. A
 * tied stream has one that the program knows nothing of, and so has a stream that is
 * still writing out the file that it has left. So we count ours, and release the locks
 * when the program lets go, as the kernel would have.
 */
#include <linux/hashtable.h>

#include "compat/vfs.h"
#include "vfs/file_ref.h"

static DEFINE_HASHTABLE(all_holds, 8);

/* Nests inside a disk's lock. */
static DEFINE_SPINLOCK(holds_lock);

struct file *steady_hold_get(struct steady_holds *holds, struct file *file)
{
	bool slot;

	spin_lock_bh(&holds_lock);
	slot = holds->files[0].file;
	holds->files[!slot].is_hidden = true;
	holds->files[slot].is_hidden = holds->are_hidden;
	holds->files[slot].file = get_file(file);
	hash_add(all_holds, &holds->files[slot].node, (unsigned long)file);
	spin_unlock_bh(&holds_lock);
	return file;
}

void steady_holds_hide(struct steady_holds *holds)
{
	spin_lock_bh(&holds_lock);
	holds->are_hidden = true;
	holds->files[0].is_hidden = true;
	holds->files[1].is_hidden = true;
	spin_unlock_bh(&holds_lock);
}

void steady_hold_disown(struct steady_holds *holds, struct file *file)
{
	struct steady_hold *hold;

	spin_lock_bh(&holds_lock);
	hold = &holds->files[holds->files[0].file != file];
	hash_del(&hold->node);
	hold->file = NULL;
	spin_unlock_bh(&holds_lock);
}

static long steady_hold_count_others(struct file *file)
{
	struct steady_hold *hold;
	long count;

	spin_lock_bh(&holds_lock);
	count = file_count(file);
	hash_for_each_possible(all_holds, hold, node, (unsigned long)file)
		count -= hold->file == file && hold->is_hidden;
	spin_unlock_bh(&holds_lock);
	return count;
}

bool steady_hold_may_keep_locks(struct file *file)
{
	return READ_ONCE(file_inode(file)->i_flctx);
}

void steady_hold_release_locks(struct file *file, unsigned int closing)
{
	struct file_lock release;
	void *owner = file;

	if (!steady_hold_may_keep_locks(file) || steady_hold_count_others(file) > closing)
		return;

	locks_remove_posix(file, file);
	steady_init_flock_release(&release, file);
	locks_lock_file_wait(file, &release);
	if (!list_empty(&file_inode(file)->i_flctx->flc_lease))
		vfs_setlease(file, F_UNLCK, NULL, &owner);
}
