// SPDX-License-Identifier: GPL-2.0
/*
 * Allocating ahead.
 *
 * Left alone, a file system gives each cycle's write the next free blocks, and
 * the files of many recorders interleave. So a write stream takes its space in
 * large steps beyond the end of its file, without changing the size. This is done
 * with the credentials of whoever opened the file: their quota, and no access to
 * the blocks that are reserved for root.
 */
#include <linux/cred.h>
#include <linux/falloc.h>
#include <linux/sizes.h>
#include <linux/statfs.h>

#include "compat/compat.h"
#include "model/cost.h"
#include "space.h"

/* The next step is taken while this many IOs still fit. */
#define LEAD_IOS	3

#define STEP_MAX_BYTES	SZ_1G
#define STEP_MIN_BYTES	SZ_1M

/* A step takes at most this part of what is free, so that it is not what fills the disk. */
#define FREE_PER_STEP	32

static u64 steady_space_step(struct file *file, u64 io_bytes)
{
	u64 step = clamp_t(u64, STEADY_ALLOCATION_CYCLES * io_bytes, STEADY_ALLOCATION_BYTES,
			   STEP_MAX_BYTES);
	struct kstatfs stats;

	if (vfs_statfs(&file->f_path, &stats))
		return 0;
	return round_down(min(step, stats.f_bavail * stats.f_bsize / FREE_PER_STEP), STEP_MIN_BYTES);
}

void steady_space_extend(struct steady_space *space, struct file *file, u64 position, u64 io_bytes)
{
	struct inode *inode = file_inode(file);
	u64 lead = LEAD_IOS * io_bytes + STEP_MIN_BYTES;
	const struct cred *own;
	u64 start, step;

	/* The program has truncated the file, and our space with it. */
	if (position < space->position)
		space->next = min(space->next, position + 1);
	space->position = position;

	/* We could not trim an append-only file, or a hole that we filled inside one. */
	if (position + lead <= space->next || position + lead < i_size_read(inode) ||
	    IS_APPEND(inode))
		return;

	/* A frozen file system must not hold up a close(), which waits for us. */
	if (READ_ONCE(inode->i_sb->s_writers.frozen))
		return;

	start = space->next ? max(space->next, steady_excess(position, lead)) : position;
	start = round_down(start, PAGE_SIZE);

	own = override_creds(file->f_cred);
	step = steady_space_step(file, io_bytes);
	if (step) {
		/* Even a failed call may leave a part allocated. */
		vfs_fallocate(file, FALLOC_FL_KEEP_SIZE, start, step);
		space->next = start + step;
	}
	revert_creds(own);
}

void steady_space_trim(struct steady_space *space, struct file *file)
{
	struct iattr change = { .ia_valid = ATTR_SIZE | ATTR_FILE, .ia_file = file };
	struct inode *inode = file_inode(file);
	bool allocated = space->next;

	*space = (struct steady_space) { };
	if (!allocated || !sb_start_write_trylock(inode->i_sb))
		return;

	/*
	 * Truncating a file to its own size frees what lies beyond. Others may
	 * still append, so the size is read under the lock, after direct writes
	 * that extend the file have ended.
	 */
	inode_lock(inode);
	inode_dio_wait(inode);
	change.ia_size = i_size_read(inode);
	notify_change(steady_file_idmap(file), file_dentry(file), &change, NULL);
	inode_unlock(inode);

	sb_end_write(inode->i_sb);
}
