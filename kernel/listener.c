// SPDX-License-Identifier: GPL-2.0
/*
 * Listeners: descriptors that tell of refusals, misses and revocations.
 */
#include <linux/anon_inodes.h>
#include <linux/cred.h>
#include <linux/module.h>
#include <linux/pid_namespace.h>
#include <linux/poll.h>
#include <linux/slab.h>

#include "api.h"
#include "core/event.h"

static struct steady_argument steady_listener_entry(void __user *address, size_t size)
{
	struct steady_argument entry = { .address = address, .size = size };

	return steady_argument_grown(entry, struct steady_event, length_ns);
}

static ssize_t steady_listener_read(struct file *file, char __user *to, size_t size, loff_t *offset)
{
	struct steady_listener *listener = file->private_data;
	struct steady_argument entry = steady_listener_entry(to, listener->entry_size);
	struct steady_event event;
	size_t done = 0;

	if (size < entry.size)
		return -EINVAL;

	while (size - done >= entry.size &&
	       steady_listener_take(listener, &event)) {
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
	return kfifo_is_empty(&listener->events) ? 0 : EPOLLIN;
}

static void steady_listener_close(struct steady_listener *listener)
{
	steady_listener_remove(listener);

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

int steady_event_listen(struct steady_argument argument)
{
	struct steady_listener *listener;
	struct steady_listen call;
	int ret;

	ret = steady_copy_in(&call, sizeof(call), argument) ?:
		      steady_check_size(steady_listener_entry(NULL, call.entry_size),
					sizeof(struct steady_event));
	if (ret)
		return ret;
	if (call.flags & ~STEADY_LISTEN_LIFETIMES)
		return -EINVAL;

	listener = kvzalloc(sizeof(*listener), GFP_KERNEL_ACCOUNT);
	if (!listener)
		return -ENOMEM;

	INIT_LIST_HEAD(&listener->node);
	listener->cred = get_current_cred();
	listener->namespace = get_pid_ns(task_active_pid_ns(current));
	listener->hears_all = ns_capable_noaudit(&init_user_ns, CAP_SYS_ADMIN);
	listener->hears_lifetimes = call.flags & STEADY_LISTEN_LIFETIMES;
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
