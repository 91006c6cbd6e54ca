// SPDX-License-Identifier: GPL-2.0
/*
 * Listeners: descriptors that tell of refusals, misses and revocations.
 *
 * Events arise under a disk's lock, so each listener has a ring of fixed size. One
 * that is not read loses events, and holds up nothing.
 */
#include <linux/anon_inodes.h>
#include <linux/cred.h>
#include <linux/kfifo.h>
#include <linux/module.h>
#include <linux/pid_namespace.h>
#include <linux/poll.h>
#include <linux/slab.h>

#include "core/disk.h"
#include "core/event.h"
#include "core/stream.h"

#define EVENTS_MAX		256
#define LISTENERS_PER_USER	64

/**
 * struct steady_listener - one such descriptor
 * @node: in the list of all
 * @cred: of whoever began to listen
 * @namespace: and their pids
 * @hears_all: they had CAP_SYS_ADMIN
 * @entry_size: their size of an event
 * @readers: pollers
 * @lost: events since the last that fitted
 * @events: under listeners_lock, as is @lost
 */
struct steady_listener {
	struct list_head node;
	const struct cred *cred;
	struct pid_namespace *namespace;
	bool hears_all;
	size_t entry_size;
	wait_queue_head_t readers;
	u64 lost;

	DECLARE_KFIFO(events, struct steady_event, EVENTS_MAX);
};

static LIST_HEAD(listeners);
static DEFINE_SPINLOCK(listeners_lock);

void steady_event_post(const struct steady_event *news, const struct steady_origin *origin,
		       dev_t disk)
{
	struct steady_listener *listener;
	struct steady_event event = *news;
	unsigned long flags;

	event.inode = origin->inode;
	event.fs_major = MAJOR(origin->device);
	event.fs_minor = MINOR(origin->device);
	event.disk_major = MAJOR(disk);
	event.disk_minor = MINOR(disk);
	event.fd = origin->fd;
	event.stream_kind = origin->kind;
	strscpy_pad(event.comm, origin->comm, sizeof(event.comm));

	spin_lock_irqsave(&listeners_lock, flags);
	list_for_each_entry(listener, &listeners, node) {
		if (!listener->hears_all && !uid_eq(listener->cred->euid, origin->uid))
			continue;

		event.lost = listener->lost;
		event.pid = pid_nr_ns(origin->pid, listener->namespace);
		event.uid = from_kuid_munged(listener->cred->user_ns, origin->uid);
		listener->lost = kfifo_put(&listener->events, event) ? 0 : listener->lost + 1;
		wake_up_interruptible_poll(&listener->readers, EPOLLIN);
	}
	spin_unlock_irqrestore(&listeners_lock, flags);
}

void steady_event_post_for(const struct steady_stream *stream, enum steady_event_kind kind,
			   u32 reason, u64 late_ns)
{
	struct steady_event news = {
		.kind = kind,
		.reason = reason,
		.id = stream->lead->id,
		.rate = stream->demand.rate,
		.late_ns = late_ns,
	};

	steady_event_post(&news, &stream->origin, stream->disk->devt);
}

static ssize_t steady_listener_read(struct file *file, char __user *to, size_t size, loff_t *offset)
{
	struct steady_listener *listener = file->private_data;
	struct steady_argument entry = { .address = to, .size = listener->entry_size };
	struct steady_event event;
	size_t done = 0;

	if (size < entry.size)
		return -EINVAL;

	while (size - done >= entry.size &&
	       kfifo_out_spinlocked(&listener->events, &event, 1, &listeners_lock)) {
		if (steady_copy_out(entry, &event, sizeof(event)))
			return done ?: -EFAULT;
		entry.address += entry.size;
		done += entry.size;
	}
	return done ?: -EAGAIN;
}

static __poll_t steady_listener_poll(struct file *file, poll_table *wait)
{
	struct steady_listener *listener = file->private_data;

	poll_wait(file, &listener->readers, wait);
	return kfifo_is_empty_spinlocked(&listener->events, &listeners_lock) ? 0 : EPOLLIN;
}

static void steady_listener_close(struct steady_listener *listener)
{
	spin_lock_irq(&listeners_lock);
	list_del(&listener->node);
	spin_unlock_irq(&listeners_lock);

	put_pid_ns(listener->namespace);
	put_cred(listener->cred);
	kvfree(listener);
}

static int steady_listener_release(struct inode *inode, struct file *file)
{
	steady_listener_close(file->private_data);
	return 0;
}

static const struct file_operations steady_listener_fops = {
	.owner		= THIS_MODULE,
	.read		= steady_listener_read,
	.poll		= steady_listener_poll,
	.release	= steady_listener_release,
};

/* Each event passes all listeners with interrupts off, so no user may have very many. */
static int steady_listener_add(struct steady_listener *listener)
{
	const struct steady_listener *other;
	unsigned int count = 0;

	spin_lock_irq(&listeners_lock);
	list_for_each_entry(other, &listeners, node)
		count += uid_eq(other->cred->euid, listener->cred->euid);
	if (count < LISTENERS_PER_USER)
		list_add_tail(&listener->node, &listeners);
	spin_unlock_irq(&listeners_lock);
	return count < LISTENERS_PER_USER ? 0 : -EMFILE;
}

int steady_event_listen(struct steady_argument argument)
{
	struct steady_listener *listener;
	struct steady_listen call;
	int ret;

	ret = steady_copy_in(&call, sizeof(call), argument) ?:
	      steady_check_size(steady_argument_at(0, call.entry_size), sizeof(struct steady_event));
	if (ret)
		return ret;
	if (call.flags)
		return -EINVAL;

	listener = kvzalloc(sizeof(*listener), GFP_KERNEL_ACCOUNT);
	if (!listener)
		return -ENOMEM;

	INIT_LIST_HEAD(&listener->node);
	listener->cred = get_current_cred();
	listener->namespace = get_pid_ns(task_active_pid_ns(current));
	listener->hears_all = ns_capable_noaudit(&init_user_ns, CAP_SYS_ADMIN);
	listener->entry_size = call.entry_size;
	init_waitqueue_head(&listener->readers);
	INIT_KFIFO(listener->events);

	ret = steady_listener_add(listener) ?:
	      anon_inode_getfd("[steady-events]", &steady_listener_fops, listener,
			       O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	if (ret < 0)
		steady_listener_close(listener);
	return ret;
}
