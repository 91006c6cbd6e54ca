// SPDX-License-Identifier: GPL-2.0
/*
 * The hook: steady's place in the calls on a file that is written, or used with
 * O_DIRECT.
 *
 * These things cannot be done from the elevator:
 *
 *  - balance_dirty_pages() puts a recorder to sleep for what a bulk writer has
 *    dirtied, on any disk. Only the writing task itself can be excused from it.
 *  - A direct request names neither its file nor its program.
 *  - An fsync() must not wait for the next cycle.
 *  - A call must not fail for want of space that we hold, and what the program
 *    preallocates must not be taken for ours.
 *  - The program's last close() must release its locks.
 *
 * So that one open file gets a copy of its file_operations in which a few entries
 * are hooked. Each notes what it needs and calls the file system's own, with the
 * same arguments and the same result.
 *
 * A task may be in one of them at any time, so the copy stays with the file, and
 * the module stays loaded, until the file is closed. Without a stream the entries
 * only pass the call on.
 */
#include <linux/hashtable.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/uio.h>

#include "core/lock.h"
#include "vfs/api.h"
#include "vfs/volume.h"

/* More pages than one write can dirty. */
#define EXCUSED_PAGES	(INT_MAX / 2)

/**
 * struct steady_operations - a file system's file_operations, and our copy
 * @node: in all_operations; there is one for each file system that was ever hooked
 * @orig: by value, since the file system's module may come and go
 * @hooked: for files to point to
 */
struct steady_operations {
	struct list_head node;
	struct file_operations orig;
	struct file_operations hooked;
};

static LIST_HEAD(all_operations);

static DEFINE_HASHTABLE(hooks, 8);
static DEFINE_SPINLOCK(hooks_lock);

static const struct file_operations *steady_orig_fops(struct file *file)
{
	return &container_of(file->f_op, struct steady_operations, hooked)->orig;
}

static struct steady_hook *steady_hook_lookup(const struct file *file)
{
	struct steady_hook *hook;

	hash_for_each_possible(hooks, hook, node, (unsigned long)file) {
		if (hook->file == file)
			break;
	}
	return hook;
}

/* The hook of @file with a new reference, or NULL. */
static struct steady_hook *steady_hook_find(const struct file *file)
{
	struct steady_hook *hook;

	spin_lock(&hooks_lock);
	hook = steady_hook_lookup(file);
	if (hook)
		hook->ops->get(hook);
	spin_unlock(&hooks_lock);
	return hook;
}

static bool steady_is_out_of_space(long err)
{
	return err == -ENOSPC || err == -EDQUOT;
}

/* The file system's write, and once more if streams have given back the space that it lacked. */
static ssize_t steady_write_with_recall(struct kiocb *iocb, struct iov_iter *from)
{
	struct file *file = iocb->ki_filp;
	bool direct = iocb->ki_flags & IOCB_DIRECT;
	size_t bytes = iov_iter_count(from), done;
	struct iov_iter start = *from;
	struct steady_volume *volume;
	ssize_t ret;

	/* A buffered write stops short where the space ends. */
	ret = steady_orig_fops(file)->write_iter(iocb, from);
	if (!steady_is_out_of_space(ret) && (direct || ret <= 0 || ret == bytes))
		return ret;

	done = max_t(ssize_t, ret, 0);
	volume = steady_volume_recall(file, direct ? bytes : 0);
	if (!volume)
		return ret;

	*from = start;
	iov_iter_advance(from, done);
	ret = steady_orig_fops(file)->write_iter(iocb, from);
	steady_volume_end_recall(volume);
	return done ? done + max_t(ssize_t, ret, 0) : ret;
}

static ssize_t steady_write_without_times(struct kiocb *iocb, struct iov_iter *from)
{
	struct steady_nocmtime nocmtime;
	ssize_t ret;

	/*
	 * An O_SYNC write needs its times first. A truncation that it waits for puts older ones
	 * back.
	 */
	steady_nocmtime_begin(&nocmtime, iocb->ki_filp);
	steady_times_set(&nocmtime);
	ret = steady_write_with_recall(iocb, from);
	steady_times_set(&nocmtime);
	steady_nocmtime_end(&nocmtime);
	return ret;
}

ssize_t steady_transfer_run(const struct steady_transfer *transfer, bool reserved, bool excused)
{
	int dirtied = current->nr_dirtied;
	ssize_t ret;

	if (!transfer->writes)
		return steady_orig_fops(transfer->file)->read_iter(transfer->iocb, transfer->iter);
	if (!reserved)
		return steady_write_with_recall(transfer->iocb, transfer->iter);

	/*
	 * A task is throttled when the pages that it has dirtied pass a count.
	 * These are paid for, and their number is bounded by the stream's memory.
	 */
	if (excused)
		current->nr_dirtied = -EXCUSED_PAGES;
	ret = steady_write_without_times(transfer->iocb, transfer->iter);
	if (excused)
		current->nr_dirtied = dirtied;
	return ret;
}

static ssize_t steady_hook_transfer(struct kiocb *iocb, struct iov_iter *iter, bool writes)
{
	struct steady_hook *hook = steady_hook_find(iocb->ki_filp);
	u64 size = steady_file_size(iocb->ki_filp);
	struct steady_transfer transfer = {
		.file = iocb->ki_filp,
		.iocb = iocb,
		.iter = iter,
		.writes = writes,
		.start = writes && (iocb->ki_flags & IOCB_APPEND) ? size : iocb->ki_pos,
		.bytes = iov_iter_count(iter),
		.size = size,
	};
	ssize_t ret;

	if (!hook)
		return steady_transfer_run(&transfer, false, false);
	ret = hook->ops->transfer(hook, &transfer);
	hook->ops->put(hook);
	return ret;
}

static ssize_t steady_hook_read_iter(struct kiocb *iocb, struct iov_iter *to)
{
	return steady_hook_transfer(iocb, to, false);
}

static ssize_t steady_hook_write_iter(struct kiocb *iocb, struct iov_iter *from)
{
	return steady_hook_transfer(iocb, from, true);
}

int steady_fsync_run(struct file *file, loff_t start, loff_t end, int datasync)
{
	return steady_orig_fops(file)->fsync(file, start, end, datasync);
}

static int steady_hook_fsync(struct file *file, loff_t start, loff_t end, int datasync)
{
	struct steady_hook *hook = steady_hook_find(file);
	int err;

	if (!hook)
		return steady_fsync_run(file, start, end, datasync);
	err = hook->ops->fsync(hook, file, start, end, datasync);
	hook->ops->put(hook);
	return err;
}

static long steady_fallocate(struct file *file, int mode, loff_t offset, loff_t length)
{
	struct steady_hook *hook = steady_hook_find(file);
	long err;

	if (!hook)
		return steady_orig_fops(file)->fallocate(file, mode, offset, length);
	err = hook->ops->fallocate(hook, file, mode, offset, length);
	hook->ops->put(hook);
	return err;
}

static long steady_hook_fallocate(struct file *file, int mode, loff_t offset, loff_t length)
{
	long err = steady_fallocate(file, mode, offset, length);
	struct steady_volume *volume;

	volume = steady_is_out_of_space(err) ? steady_volume_recall(file, length) : NULL;
	if (volume) {
		err = steady_fallocate(file, mode, offset, length);
		steady_volume_end_recall(volume);
	}
	return err;
}

static int steady_hook_flush(struct file *file, fl_owner_t owner)
{
	const struct file_operations *orig = steady_orig_fops(file);
	int err = orig->flush ? orig->flush(file, owner) : 0;

	steady_file_ref_release_locks(file, 1);
	return err;
}

static bool steady_is_hooked(struct file *file)
{
	return READ_ONCE(file->f_op)->write_iter == steady_hook_write_iter;
}

const struct file_operations *steady_unhooked(struct file *file)
{
	return steady_is_hooked(file) ? steady_orig_fops(file) : file->f_op;
}

static struct steady_operations *steady_operations_for(struct file *file)
{
	struct steady_operations *operations;

	lockdep_assert_held(&steady_admission_mutex);

	list_for_each_entry(operations, &all_operations, node) {
		if (file->f_op == &operations->hooked ||
		    !memcmp(file->f_op, &operations->orig, sizeof(*file->f_op)))
			return operations;
	}
	return NULL;
}

/* Those that were prepared for @file, if lockless.c has since changed how it reads. */
static struct steady_operations *steady_operations_like(struct file *file)
{
	struct steady_operations *operations;

	list_for_each_entry(operations, &all_operations, node) {
		if (operations->orig.write_iter == file->f_op->write_iter)
			return operations;
	}
	return NULL;
}

static void steady_operations_add(struct steady_operations *new, struct file *file)
{
	memcpy(&new->orig, file->f_op, sizeof(new->orig));
	new->hooked = new->orig;
	new->hooked.owner = THIS_MODULE;
	new->hooked.read_iter = steady_hook_read_iter;
	new->hooked.write_iter = steady_hook_write_iter;
	new->hooked.fsync = steady_hook_fsync;
	new->hooked.fallocate = steady_hook_fallocate;
	new->hooked.flush = steady_hook_flush;
	list_add(&new->node, &all_operations);
}

int steady_hook_prepare(struct file *file)
{
	struct steady_operations *new = kmalloc(sizeof(*new), GFP_KERNEL);

	if (!new)
		return -ENOMEM;

	steady_admission_lock();
	if (steady_operations_for(file))
		kfree(new);
	else
		steady_operations_add(new, file);
	steady_admission_unlock();
	return 0;
}

bool steady_hook_exists(struct file *file)
{
	lockdep_assert_held(&steady_admission_mutex);
	return steady_hook_lookup(file);
}

static void steady_hook_install(struct file *file)
{
	const struct file_operations *orig = file->f_op;
	struct steady_operations *operations;

	if (steady_is_hooked(file))
		return;

	operations = steady_operations_for(file) ?: steady_operations_like(file);

	__module_get(THIS_MODULE);
	/* Calls on other CPUs load the pointer and then the entries. */
	smp_store_release(&file->f_op, &operations->hooked);

	/* The mount keeps the file system's module. */
	module_put(orig->owner);
}

void steady_hook_attach(struct file *file)
{
	if (steady_is_hooked(file) || steady_hook_prepare(file))
		return;

	steady_admission_lock();
	steady_hook_install(file);
	steady_admission_unlock();
}

void steady_hook_open(struct steady_hook *hook, struct file *file)
{
	steady_hook_install(file);

	spin_lock(&hooks_lock);
	hook->file = file;
	hash_add(hooks, &hook->node, (unsigned long)file);
	spin_unlock(&hooks_lock);
}

void steady_hook_close(struct steady_hook *hook)
{
	spin_lock(&hooks_lock);
	hash_del(&hook->node);
	spin_unlock(&hooks_lock);
}

void steady_hooks_exit(void)
{
	struct steady_operations *operations, *next;

	list_for_each_entry_safe(operations, next, &all_operations, node)
		kfree(operations);
}
