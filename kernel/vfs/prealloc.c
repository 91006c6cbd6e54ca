// SPDX-License-Identifier: GPL-2.0
/*
 * The blocks beyond the end of a file: finding, allocating and freeing them.
 *
 * They change nothing that a program could read, so we call the file system's own
 * operations. The VFS would tell everyone who watches the file that it was modified.
 */
#include <linux/cred.h>
#include <linux/fs.h>
#include <linux/falloc.h>
#include <linux/fiemap.h>
#include <linux/xattr.h>

#include "compat/vfs.h"
#include "vfs/api.h"
#include "vfs/prealloc.h"

static u64 steady_blocks_end(const struct inode *inode)
{
	return round_up(i_size_read(inode), i_blocksize(inode));
}

/*
 * 1 if the file has a block from @start to @end, else 0 or an errno. Counting needs no user
 * memory.
 */
static int steady_has_blocks(struct inode *inode, u64 start, u64 end)
{
	struct fiemap_extent_info info = { };

	if (start >= end)
		return 0;
	return inode->i_op->fiemap(inode, &info, start, end - start) ?: !!info.fi_extents_mapped;
}

/* Where the first of the blocks from @start to @end begins, or the @last ends; or an errno. */
static s64 steady_bisect_blocks(struct inode *inode, u64 start, u64 end, bool last)
{
	while (end - start > i_blocksize(inode)) {
		u64 middle = start + round_up((end - start) / 2, i_blocksize(inode));
		int found = last ? steady_has_blocks(inode, middle, end) :
				   steady_has_blocks(inode, start, middle);

		if (found < 0)
			return found;
		if (found == last)
			start = middle;
		else
			end = middle;
	}
	return last ? end : start;
}

/* Where the file's last block ends, but at least its size; or an errno. Tries @guess first. */
static s64 steady_find_last_block(struct inode *inode, u64 guess)
{
	u64 limit = round_down(inode->i_sb->s_maxbytes, i_blocksize(inode));
	u64 size = steady_blocks_end(inode);
	int found;

	guess = max(guess, size);
	found = steady_has_blocks(inode, guess, limit);
	if (found)
		return found < 0 ? found : steady_bisect_blocks(inode, guess, limit, true);

	if (guess == size || steady_has_blocks(inode, guess - i_blocksize(inode), guess) > 0)
		return guess;

	found = steady_has_blocks(inode, size, guess);
	if (found)
		return found < 0 ? found : steady_bisect_blocks(inode, size, guess, true);
	return size;
}

bool steady_prealloc_has_foreign(const struct steady_prealloc *prealloc, const struct inode *inode)
{
	return prealloc->foreign_end > max(prealloc->foreign_start, steady_blocks_end(inode));
}

void steady_prealloc_note_foreign(struct steady_prealloc *prealloc, const struct inode *inode,
				  u64 start, u64 end)
{
	if (steady_prealloc_has_foreign(prealloc, inode)) {
		start = min(start, prealloc->foreign_start);
		end = max(end, prealloc->foreign_end);
	}
	prealloc->foreign_start = round_down(start, i_blocksize(inode));
	prealloc->foreign_end = round_up(end, i_blocksize(inode));
}

/*
 * XFS allocates ahead by itself for a write that finds no blocks. It frees those later,
 * but not in a file that has ever had fallocate(). So they become ours to free.
 */
static bool steady_may_be_speculative(struct dentry *dentry, bool outrun)
{
	struct file_kattr attributes = { };

	if (!steady_is_xfs(dentry->d_sb))
		return false;
	return outrun || (!vfs_fileattr_get(dentry, &attributes) &&
			  !(attributes.fsx_xflags & FS_XFLAG_PREALLOC));
}

int steady_prealloc_update(struct steady_prealloc *prealloc, struct dentry *dentry, bool begun)
{
	struct inode *inode = d_inode(dentry);
	u64 known = steady_prealloc_end(prealloc), size;
	s64 first, last = steady_find_last_block(inode, known);

	if (last < 0)
		return last;

	prealloc->end = min_t(u64, prealloc->end, last);
	prealloc->foreign_end = min_t(u64, prealloc->foreign_end, last);
	size = steady_blocks_end(inode);
	if (last <= max(known, size))
		return 0;

	if (steady_may_be_speculative(dentry, begun && size > known)) {
		prealloc->end = last;
		return 0;
	}

	first = steady_bisect_blocks(inode, max(known, size), last, false);
	if (first < 0)
		return first;

	/* A range that begins where ours ends has most likely taken ours in. */
	steady_prealloc_note_foreign(prealloc, inode, first > max(known, size) ? first : 0, last);
	return 0;
}

/* fallocate() takes privileges away, as a write does. */
bool steady_prealloc_is_harmless(struct file *file)
{
	struct inode *inode = file_inode(file);

	return !IS_APPEND(inode) && !IS_IMMUTABLE(inode) && !is_sxid(inode->i_mode) &&
	       __vfs_getxattr(file_dentry(file), inode, XATTR_NAME_CAPS, NULL, 0) <= 0;
}

/* With the credentials of whoever opened the file: their quota, and none of root's blocks. */
static int steady_allocate(struct file *file, u64 start, u64 end)
{
	struct steady_nocmtime call;
	const struct cred *own;
	int err;

	start = max(start, steady_blocks_end(file_inode(file)));
	if (start >= end)
		return 0;

	own = override_creds(file->f_cred);
	steady_nocmtime_begin(&call, file);
	err = steady_unhooked(file)->fallocate(file, FALLOC_FL_KEEP_SIZE, start, end - start);
	steady_nocmtime_end(&call);
	revert_creds(own);
	return err;
}

int steady_prealloc_extend(struct steady_prealloc *prealloc, struct file *file, u64 end)
{
	struct inode *inode = file_inode(file);
	s64 last;
	int err;

	if (end > inode->i_sb->s_maxbytes)
		return -EFBIG;

	err = steady_allocate(file, prealloc->foreign_end, end);

	/* An extent size hint makes it more. */
	last = steady_find_last_block(inode, end);
	prealloc->end = last < 0 ? end : last;
	return err;
}

/*
 * Truncating a file to its own size frees what lies beyond. Others may still append, so
 * the size is read under the lock, after direct writes that extend the file have ended.
 */
static int steady_truncate(struct dentry *dentry)
{
	struct iattr change = { .ia_valid = ATTR_SIZE };
	struct inode *inode = d_inode(dentry);
	struct timespec64 before, after;
	int err = -EPERM;

	inode_lock(inode);
	inode_dio_wait(inode);
	change.ia_size = i_size_read(inode);
	before = inode_get_mtime(inode);
	if (!IS_IMMUTABLE(inode) && !IS_SWAPFILE(inode) && !IS_VERITY(inode))
		err = inode->i_op->setattr(steady_nop_idmap, dentry, &change);

	/* ext4 takes this for a modification. */
	after = inode_get_mtime(inode);
	if (steady_is_ext4(inode->i_sb) && !timespec64_equal(&before, &after)) {
		inode_set_mtime_to_ts(inode, before);
		mark_inode_dirty_sync(inode);
	}
	inode_unlock(inode);
	return err;
}

/* A range that is larger than all the file's blocks has holes, which we must not fill. */
static bool steady_may_restore(const struct steady_prealloc *prealloc, struct file *file)
{
	struct kstat stat;

	if (!file || !steady_prealloc_is_harmless(file) ||
	    vfs_getattr_nosec(&file->f_path, &stat, STATX_BLOCKS, 0))
		return false;
	return prealloc->foreign_end <=
	       max_t(u64, prealloc->foreign_start, stat.size) + (stat.blocks << SECTOR_SHIFT);
}

/*
 * ext4 punches no hole beyond the end, and on XFS one could hit data that is being
 * appended. So all is freed, and what was foreign is allocated again.
 */
int steady_prealloc_free(struct steady_prealloc *prealloc, struct dentry *dentry, struct file *file)
{
	struct inode *inode = d_inode(dentry);
	bool foreign = steady_prealloc_has_foreign(prealloc, inode);
	u64 size = steady_blocks_end(inode);
	int err;

	if (prealloc->end <= size ||
	    (foreign && prealloc->foreign_start <= size && prealloc->foreign_end >= prealloc->end))
		return 0;

	if (foreign && !steady_may_restore(prealloc, file))
		return -EPERM;

	err = steady_truncate(dentry);
	if (err)
		return err;

	prealloc->end = size;
	return foreign ? steady_allocate(file, prealloc->foreign_start, prealloc->foreign_end) : 0;
}
