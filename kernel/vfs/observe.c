// SPDX-License-Identifier: GPL-2.0
/*
 * Observing the buffered reads of a file system's open files.
 *
 * A read that hits the cache leaves only the end of the last call in its open file, which
 * threads overwrite and a close takes away. A folio's referenced bit says neither who has read it
 * nor when, and fsnotify gives no offset. So each file that is opened for reading gets a copy of
 * its file_operations, in which reads pass through the observer.
 *
 * Unlike those of hook.c, these do not keep the module loaded: any program on the machine may
 * have such a file. They are all taken back when observing ends, which the table of observed
 * files makes possible. A call may come in just after that, so it finds the file system's
 * operations through the inode.
 */
#include <linux/cred.h>
#include <linux/hashtable.h>
#include <linux/rcupdate.h>
#include <linux/slab.h>
#include <linux/srcu.h>
#include <linux/uio.h>

#include "compat/vfs.h"
#include "vfs/observe.h"
#include "vfs/read_pages.h"

/* Memory is not waited for: a read may be part of reclaim. The next read tries again. */
#define GFP_OBSERVE	(GFP_NOWAIT | __GFP_NOWARN)

/**
 * struct steady_observed_ops - our copy of a file system's file_operations
 * @node: in all_ops
 * @own: by value, since the file system's module may come and go
 * @ours: for files to point to
 */
struct steady_observed_ops {
	struct list_head node;
	struct file_operations own;
	struct file_operations ours;
};

/**
 * struct steady_touch - an update of a file's access time, for which no read or close waits
 * @work: makes it
 * @path: holds references
 */
struct steady_touch {
	struct work_struct work;
	struct path path;
};

DEFINE_SPINLOCK(steady_observe_lock);
static DEFINE_HASHTABLE(opens, 10);
static LIST_HEAD(all_ops);

/* For starting and stopping, and for the marks. */
static DEFINE_MUTEX(users_mutex);
static unsigned int users;
static const struct steady_observer *observer;
static struct workqueue_struct *touch_wq;

/* A call may outlast observing, but not the module. */
DEFINE_STATIC_SRCU(calls);

struct steady_file_key steady_file_key(const struct file *file)
{
	const struct inode *inode = file_inode(file);

	return (struct steady_file_key) {
		.mapping = file->f_mapping,
		.inode = inode->i_ino,
		.device = inode->i_sb->s_dev,
		.generation = inode->i_generation,
	};
}

kuid_t steady_file_opener(const struct file *file)
{
	return file->f_cred->fsuid;
}

char *steady_file_name(const struct file *file)
{
	char *buffer = kmalloc(PATH_MAX, GFP_OBSERVE), *name;

	if (!buffer)
		return NULL;
	name = dentry_path_raw(file->f_path.dentry, buffer, PATH_MAX);
	name = IS_ERR(name) ? NULL : kstrdup(name, GFP_OBSERVE);
	kfree(buffer);
	return name;
}

struct steady_open *steady_open_find(const struct file *file)
{
	struct steady_open *open;

	lockdep_assert_held(&steady_observe_lock);

	hash_for_each_possible(opens, open, node, (unsigned long)file) {
		if (open->file == file)
			break;
	}
	return open;
}

static void steady_touch_work(struct work_struct *work)
{
	struct steady_touch *touch = container_of(work, struct steady_touch, work);

	touch_atime(&touch->path);
	path_put(&touch->path);
	kfree(touch);
}

/* The stream's own open will not do: a daemon may see the file system read-only. */
static void steady_open_touch(const struct steady_open *open)
{
	struct steady_touch *touch = kmalloc(sizeof(*touch), GFP_OBSERVE);

	if (!touch)
		return;
	INIT_WORK(&touch->work, steady_touch_work);
	touch->path = open->file->f_path;
	path_get(&touch->path);
	queue_work(touch_wq, &touch->work);
}

void steady_open_set_streamed(struct steady_open *open, bool streamed)
{
	if (streamed && !open->setup.file) {
		steady_read_setup_apply(&open->setup, open->file);
		if (open->setup.took_atime)
			steady_open_touch(open);
	} else if (!streamed && open->setup.file) {
		steady_read_setup_undo(&open->setup, NULL);
		open->setup.file = NULL;
	}
}

static void steady_open_remove(struct steady_open *open)
{
	observer->leave(open);
	steady_open_set_streamed(open, false);
	WRITE_ONCE(open->file->f_op, open->own);
	hash_del(&open->node);
	kfree(open);
}

void steady_observe_leave(struct file *file)
{
	struct steady_open *open;

	spin_lock(&steady_observe_lock);
	open = steady_open_find(file);
	if (open)
		steady_open_remove(open);
	spin_unlock(&steady_observe_lock);
}

static const struct file_operations *steady_inode_ops(const struct file *file)
{
	return READ_ONCE(file_inode(file)->i_fop);
}

void steady_read_fetch(const struct steady_read *read, u64 bytes)
{
	u64 end = min(read->start + bytes, steady_file_size(read->file));

	if (read->start >= end || (read->file->f_mode & FMODE_RANDOM) ||
	    (read->iocb && (read->iocb->ki_flags & (IOCB_NOWAIT | IOCB_NOIO))))
		return;
	steady_read_ahead(read->file, read->start >> PAGE_SHIFT, DIV_ROUND_UP_ULL(end, PAGE_SIZE),
			  false);
}

ssize_t steady_read_run(const struct steady_read *read, bool streamed)
{
	const struct file_operations *ops = steady_inode_ops(read->file);
	bool lockless = streamed && steady_is_xfs(steady_file_sb(read->file));

	if (read->iocb)
		return (lockless ? generic_file_read_iter : ops->read_iter)(read->iocb, read->iter);
	return (lockless ? steady_page_cache_splice_read : ops->splice_read)(read->file,
			read->offset, read->pipe, read->bytes, read->flags);
}

static ssize_t steady_observe_read(const struct steady_read *read, bool direct)
{
	int cookie = srcu_read_lock(&calls);
	ssize_t ret = direct ? steady_read_run(read, false) : observer->read(read);

	srcu_read_unlock(&calls, cookie);
	return ret;
}

static ssize_t steady_observed_read_iter(struct kiocb *iocb, struct iov_iter *to)
{
	struct steady_read read = {
		.file = iocb->ki_filp,
		.start = iocb->ki_pos,
		.bytes = iov_iter_count(to),
		.iocb = iocb,
		.iter = to,
	};

	return steady_observe_read(&read, iocb->ki_flags & IOCB_DIRECT);
}

static ssize_t steady_observed_splice_read(struct file *file, loff_t *offset,
					   struct pipe_inode_info *pipe, size_t bytes,
					   unsigned int flags)
{
	struct steady_read read = {
		.file = file,
		.start = *offset,
		.bytes = bytes,
		.offset = offset,
		.pipe = pipe,
		.flags = flags,
	};

	return steady_observe_read(&read, file->f_flags & O_DIRECT);
}

static int steady_observed_release(struct inode *inode, struct file *file)
{
	int cookie = srcu_read_lock(&calls);
	const struct file_operations *ops = steady_inode_ops(file);
	int err;

	steady_observe_leave(file);
	err = ops->release ? ops->release(inode, file) : 0;
	srcu_read_unlock(&calls, cookie);
	return err;
}

/* Our copy has the same owner, so the file's count of that module holds for either. */
static const struct file_operations *steady_observed_ops_for(const struct file_operations *own)
{
	struct steady_observed_ops *ops;

	list_for_each_entry(ops, &all_ops, node) {
		if (!memcmp(own, &ops->own, sizeof(*own)))
			return &ops->ours;
	}

	ops = kmalloc(sizeof(*ops), GFP_OBSERVE);
	if (!ops)
		return NULL;
	memcpy(&ops->own, own, sizeof(*own));
	ops->ours = *own;
	ops->ours.read_iter = steady_observed_read_iter;
	ops->ours.release = steady_observed_release;
	if (!STEADY_SPLICE_CALLS_READ_ITER)
		ops->ours.splice_read = steady_observed_splice_read;
	list_add(&ops->node, &all_ops);
	return &ops->ours;
}

static bool steady_is_observed(const struct file *file)
{
	return READ_ONCE(file->f_op)->read_iter == steady_observed_read_iter;
}

/* A process's file that is open both ways may become a recording, which has other hooks. */
static bool steady_may_observe(struct file *file)
{
	const struct inode *inode = file_inode(file);

	return S_ISREG(inode->i_mode) && !IS_DAX(inode) && (file->f_mode & FMODE_READ) &&
	       !(file->f_flags & (O_DIRECT | __FMODE_EXEC)) &&
	       (!(file->f_mode & FMODE_WRITE) || (current->flags & PF_KTHREAD));
}

static void steady_observe_notice(struct file *file)
{
	const struct file_operations *ours = NULL;
	struct steady_open *open;

	if (steady_is_observed(file) || !steady_may_observe(file) || steady_file_ref_exists(file))
		return;
	open = kzalloc(sizeof(*open), GFP_OBSERVE);
	if (!open)
		return;

	/* A stream takes its reference before it calls steady_observe_leave(). */
	spin_lock(&steady_observe_lock);
	if (!steady_file_ref_exists(file) && !steady_is_observed(file) &&
	    steady_unhooked(file) == file->f_op)
		ours = steady_observed_ops_for(file->f_op);
	if (ours) {
		open->file = file;
		open->own = file->f_op;
		hash_add(opens, &open->node, (unsigned long)file);
		/* Calls on other CPUs load the pointer and then the entries. */
		smp_store_release(&file->f_op, ours);
	}
	spin_unlock(&steady_observe_lock);
	if (!ours)
		kfree(open);
}

static int steady_observe_start(void)
{
	int err;

	touch_wq = alloc_workqueue("steady_atime", WQ_UNBOUND | WQ_FREEZABLE, 0);
	if (!touch_wq)
		return -ENOMEM;
	err = steady_marks_start(steady_observe_notice);
	if (err)
		destroy_workqueue(touch_wq);
	return err;
}

int steady_observe_get(const struct steady_observer *new_observer)
{
	int err = 0;

	mutex_lock(&users_mutex);
	if (!users) {
		observer = new_observer;
		err = steady_observe_start();
	}
	users += !err;
	mutex_unlock(&users_mutex);
	return err;
}

static void steady_observe_stop(void)
{
	struct steady_open *open;
	struct hlist_node *next;

	steady_marks_stop();
	for (unsigned int bucket = 0; bucket < HASH_SIZE(opens); bucket++) {
		spin_lock(&steady_observe_lock);
		hlist_for_each_entry_safe(open, next, &opens[bucket], node)
			steady_open_remove(open);
		spin_unlock(&steady_observe_lock);
	}
	spin_lock(&steady_observe_lock);
	observer->stop();
	spin_unlock(&steady_observe_lock);
	destroy_workqueue(touch_wq);
}

void steady_observe_put(void)
{
	mutex_lock(&users_mutex);
	if (!--users)
		steady_observe_stop();
	mutex_unlock(&users_mutex);
}

int steady_observe_fs(struct super_block *sb)
{
	int err;

	mutex_lock(&users_mutex);
	err = steady_marks_add(sb);
	mutex_unlock(&users_mutex);
	return err;
}

u32 steady_observe_locate(struct file *file)
{
	const struct steady_open *open;
	u32 result = 0;

	mutex_lock(&users_mutex);
	if (steady_may_observe(file) && steady_unhooked(file) == file->f_op &&
	    steady_marks_have(steady_file_sb(file)))
		result = STEADY_LOCATED_WATCHED;
	mutex_unlock(&users_mutex);

	spin_lock(&steady_observe_lock);
	open = steady_open_find(file);
	if (open && open->viewing)
		result |= STEADY_LOCATED_VIEWED;
	spin_unlock(&steady_observe_lock);
	return result;
}

void steady_observe_exit(void)
{
	struct steady_observed_ops *ops, *next;

	if (list_empty(&all_ops))
		return;

	/* A task may have been preempted on its way into a call, or out of it. */
	synchronize_rcu_tasks();
	synchronize_srcu(&calls);
	synchronize_rcu_tasks();
	list_for_each_entry_safe(ops, next, &all_ops, node)
		kfree(ops);
}
