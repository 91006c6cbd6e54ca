// SPDX-License-Identifier: GPL-2.0
/*
 * Streams' references to open files, and the locks that must not outlast the program's.
 *
 * flock() and OFD locks and leases end with the last reference to their open file. A
 * tied stream has one that the program knows nothing of, and so has a stream that is
 * still writing out the file that it has left. So we count ours, and release the locks
 * when the program lets go, as the kernel would have.
 */
#include "compat/compat.h"
#include "core/stream.h"

static DEFINE_HASHTABLE(holds, 8);

/* Nests inside a disk's lock. */
static DEFINE_SPINLOCK(holds_lock);

static struct steady_hold *steady_hold_of(struct steady_stream *stream, const struct file *file)
{
	return &stream->holds[stream->holds[0].file != file];
}

struct file *steady_hold_get(struct steady_stream *stream, struct file *file)
{
	struct steady_hold *hold;
	unsigned long flags;

	spin_lock_irqsave(&holds_lock, flags);
	hold = steady_hold_of(stream, NULL);
	hold->stream = stream;
	hold->file = get_file(file);
	hash_add(holds, &hold->node, (unsigned long)file);
	spin_unlock_irqrestore(&holds_lock, flags);
	return file;
}

void steady_hold_disown(struct steady_stream *stream, struct file *file)
{
	struct steady_hold *hold;

	spin_lock_irq(&holds_lock);
	hold = steady_hold_of(stream, file);
	hash_del(&hold->node);
	hold->file = NULL;
	spin_unlock_irq(&holds_lock);
}

/* A program that has a stream's descriptor keeps the stream's present file open by it. */
static bool steady_hold_is_hidden(const struct steady_hold *hold)
{
	return READ_ONCE(hold->stream->lead->tie.holds) || READ_ONCE(hold->stream->file) != hold->file;
}

static long steady_hold_count_others(struct file *file)
{
	struct steady_hold *hold;
	long count;

	spin_lock_irq(&holds_lock);
	count = file_count(file);
	hash_for_each_possible(holds, hold, node, (unsigned long)file)
		count -= hold->file == file && steady_hold_is_hidden(hold);
	spin_unlock_irq(&holds_lock);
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
