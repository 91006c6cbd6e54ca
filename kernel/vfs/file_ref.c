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
#include "vfs/api.h"

static DEFINE_HASHTABLE(all_refs, 8);

/* Nests inside a disk's lock. */
static DEFINE_SPINLOCK(refs_lock);

struct file *steady_file_ref_get(struct steady_file_refs *refs, struct file *file)
{
	bool slot;

	spin_lock_bh(&refs_lock);
	slot = refs->files[0].file;
	refs->files[!slot].is_hidden = true;
	refs->files[slot].is_hidden = refs->are_hidden;
	refs->files[slot].file = get_file(file);
	hash_add(all_refs, &refs->files[slot].node, (unsigned long)file);
	spin_unlock_bh(&refs_lock);
	return file;
}

void steady_file_refs_hide(struct steady_file_refs *refs)
{
	spin_lock_bh(&refs_lock);
	refs->are_hidden = true;
	refs->files[0].is_hidden = true;
	refs->files[1].is_hidden = true;
	spin_unlock_bh(&refs_lock);
}

void steady_file_ref_disown(struct steady_file_refs *refs, struct file *file)
{
	struct steady_file_ref *ref;

	spin_lock_bh(&refs_lock);
	ref = &refs->files[refs->files[0].file != file];
	hash_del(&ref->node);
	ref->file = NULL;
	spin_unlock_bh(&refs_lock);
}

bool steady_file_ref_exists(const struct file *file)
{
	struct steady_file_ref *ref;

	spin_lock_bh(&refs_lock);
	hash_for_each_possible(all_refs, ref, node, (unsigned long)file) {
		if (ref->file == file)
			break;
	}
	spin_unlock_bh(&refs_lock);
	return ref;
}

static long steady_file_ref_count_others(struct file *file)
{
	struct steady_file_ref *ref;
	long count;

	spin_lock_bh(&refs_lock);
	count = file_count(file);
	hash_for_each_possible(all_refs, ref, node, (unsigned long)file)
		count -= ref->file == file && ref->is_hidden;
	spin_unlock_bh(&refs_lock);
	return count;
}

bool steady_file_ref_may_keep_locks(struct file *file)
{
	return READ_ONCE(file_inode(file)->i_flctx);
}

void steady_file_ref_release_locks(struct file *file, unsigned int closing)
{
	struct file_lock release;
	void *owner = file;

	if (!steady_file_ref_may_keep_locks(file) || steady_file_ref_count_others(file) > closing)
		return;

	locks_remove_posix(file, file);
	steady_init_flock_release(&release, file);
	locks_lock_file_wait(file, &release);
	if (!list_empty(&file_inode(file)->i_flctx->flc_lease))
		vfs_setlease(file, F_UNLCK, NULL, &owner);
}
