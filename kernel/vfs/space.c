// SPDX-License-Identifier: GPL-2.0
/*
 * Allocating ahead.
 *
 * Left alone, a file system gives each cycle's write the next free blocks, and
 * the files of many recorders interleave. So a write stream takes its space in
 * large steps beyond the end of its file, without changing the size.
 *
 * volume.c says how large a step may be, intent.c records it, and prealloc.c takes it.
 * Nothing here waits for a frozen file system, since a close() waits for us. What we
 * cannot free is left to reclaim.c.
 */
#include <linux/fs.h>
#include <linux/falloc.h>
#include <linux/sizes.h>

#include "model/cost.h"
#include "vfs/api.h"
#include "vfs/intent.h"
#include "vfs/space.h"

/* The next step is taken while this many IOs still fit, and this much more. */
#define LEAD_IOS	3
#define LEAD_BYTES	SZ_1M

#define STEP_MAX_BYTES	SZ_1G

/*
 * A file is better left to the file system than begun with less. Once begun, it takes
 * steps as small as one IO, because XFS would otherwise take large ones for it.
 */
#define STEP_MIN_BYTES	SZ_1M

void steady_space_init(struct steady_space *space, struct steady_holder holder)
{
	mutex_init(&space->mutex);
	space->holder = holder;
}

static void steady_space_report(struct steady_space *space)
{
	const struct steady_prealloc *prealloc = &space->prealloc;

	steady_volume_report(&space->grant, file_dentry(space->file),
			     prealloc->foreign_start < prealloc->end ? prealloc->foreign_end : 0,
			     space->begun ? prealloc->end : 0);
}

/* Takes charge of @file, and of whatever an earlier stream has left in it. */
static int steady_space_open(struct steady_space *space, struct file *file)
{
	struct inode *inode = file_inode(file);
	int err = steady_volume_join(&space->grant, inode->i_sb, inode->i_ino, space->holder);

	if (err)
		return err;

	space->intent = (struct steady_prealloc) { };
	err = steady_intent_read(space->grant.volume, file_dentry(file), &space->intent);
	if (err && err != -ENODATA) {
		steady_volume_leave(&space->grant);
		return err;
	}

	space->file = file;
	space->prealloc = space->intent;
	space->begun = !err;
	space->position = 0;
	space->retry = 0;
	return 0;
}

static int steady_space_update(struct steady_space *space)
{
	/* Until we begin, what the file system has allocated is its own to free. */
	if (!space->begun)
		space->prealloc.end = 0;
	return steady_prealloc_update(&space->prealloc, file_dentry(space->file), space->begun);
}

static int steady_space_record(struct steady_space *space, const struct steady_prealloc *intent)
{
	int err = 0;

	if (!space->begun)
		err = steady_intent_list(space->grant.volume,
					 steady_fid_of(file_inode(space->file)));
	else if (!memcmp(intent, &space->intent, sizeof(*intent)))
		return 0;

	err = err ?: steady_intent_write(file_dentry(space->file), intent);
	if (!err) {
		space->intent = *intent;
		space->begun = true;
	}
	return err;
}

/* Tells the disk and the volume what has changed. */
static void steady_space_publish(struct steady_space *space)
{
	if (space->begun)
		steady_space_record(space, &space->prealloc);
	steady_space_report(space);
}

static void steady_space_step(struct steady_space *space, u64 position, u64 lead, u64 io_bytes)
{
	struct inode *inode = file_inode(space->file);
	u64 wanted = clamp_t(u64, STEADY_ALLOCATION_CYCLES * io_bytes, STEADY_ALLOCATION_BYTES,
			     STEP_MAX_BYTES);
	u64 least = space->begun ? min_t(u64, io_bytes, STEP_MIN_BYTES) : STEP_MIN_BYTES;
	struct steady_prealloc intent = space->prealloc;
	u64 from, step;

	from = max_t(u64, steady_prealloc_end(&intent),
		     round_up(i_size_read(inode), i_blocksize(inode)));
	if (position + lead <= from || position < space->retry ||
	    !steady_prealloc_is_harmless(space->file))
		return;

	/* Where room is short, topping up in every turn would cost a detour each time. */
	if (from > position + io_bytes * 3 / 2)
		least = max(least, from - position);

	steady_space_report(space);
	step = steady_volume_request(&space->grant, from, wanted, least);
	if (!step)
		return;

	intent.end = from + step;
	if (steady_space_record(space, &intent) ||
	    steady_prealloc_extend(&space->prealloc, space->file, intent.end))
		space->retry = position + lead;
}

void steady_space_extend(struct steady_space *space, struct file *file, u64 position, u64 io_bytes)
{
	u64 lead = LEAD_IOS * io_bytes + LEAD_BYTES;
	struct inode *inode = file_inode(file);
	bool appends, truncated, outrun;
	u64 size, end;

	if (!sb_start_write_trylock(inode->i_sb))
		return;

	mutex_lock(&space->mutex);
	if (!space->file && steady_space_open(space, file))
		goto unlock;

	size = i_size_read(inode);
	end = steady_prealloc_end(&space->prealloc);

	/* We could not free a hole that we had filled inside the file. */
	appends = position + lead >= size && position <= size + lead;
	truncated = position < space->position;
	outrun = space->begun && size > end;
	space->position = position;

	if ((truncated || outrun || (appends && position + lead > end)) &&
	    !steady_space_update(space) && appends)
		steady_space_step(space, position, lead, io_bytes);
	steady_space_publish(space);
unlock:
	mutex_unlock(&space->mutex);
	sb_end_write(inode->i_sb);
}

static int steady_space_free(struct steady_space *space)
{
	lockdep_assert_held(&space->mutex);

	if (!space->begun)
		return 0;
	return steady_space_update(space) ?:
	       steady_prealloc_free(&space->prealloc, file_dentry(space->file), space->file);
}

/* Locks an open space, and returns its file system if that may be changed. */
static struct super_block *steady_space_lock(struct steady_space *space)
{
	struct super_block *sb;

	mutex_lock(&space->mutex);
	if (!space->file)
		return NULL;

	sb = file_inode(space->file)->i_sb;
	return !sb_rdonly(sb) && sb_start_write_trylock(sb) ? sb : NULL;
}

void steady_space_give_back(struct steady_space *space)
{
	struct super_block *sb = steady_space_lock(space);

	if (sb) {
		steady_space_free(space);
		steady_space_publish(space);
		sb_end_write(sb);
	}
	if (space->file)
		steady_volume_answer(&space->grant);
	mutex_unlock(&space->mutex);
}

void steady_space_close(struct steady_space *space)
{
	struct super_block *sb = steady_space_lock(space);

	if (sb) {
		if (space->begun && !steady_space_free(space))
			steady_intent_erase(space->grant.volume,
					    steady_fid_of(file_inode(space->file)),
					    file_dentry(space->file));
		sb_end_write(sb);
	}
	if (space->file)
		steady_volume_leave(&space->grant);
	space->file = NULL;
	mutex_unlock(&space->mutex);
}

long steady_space_fallocate(struct steady_space *space, struct file *file, int mode, loff_t offset,
			    loff_t length)
{
	bool preallocates = (mode & FALLOC_FL_KEEP_SIZE) && !(mode & FALLOC_FL_PUNCH_HOLE);
	bool shifts = mode & (FALLOC_FL_INSERT_RANGE | FALLOC_FL_COLLAPSE_RANGE);
	bool ours;
	long err;

	mutex_lock(&space->mutex);
	ours = space->file == file;
	if (ours && shifts)
		steady_space_free(space);
	else if (ours && preallocates)
		steady_space_update(space);

	err = steady_unhooked(file)->fallocate(file, mode, offset, length);

	if (ours && preallocates && !err && offset + length > i_size_read(file_inode(file)))
		steady_prealloc_note_foreign(&space->prealloc, file_inode(file), offset,
					     offset + length);
	if (ours)
		steady_space_publish(space);
	mutex_unlock(&space->mutex);
	return err;
}
