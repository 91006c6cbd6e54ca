// SPDX-License-Identifier: GPL-2.0
/*
 * Watchers: descriptors that tell of viewings, and act on them.
 */
#include <linux/anon_inodes.h>
#include <linux/cred.h>
#include <linux/file.h>
#include <linux/module.h>
#include <linux/poll.h>
#include <linux/slab.h>

#include "admit/api.h"
#include "api.h"
#include "stream/viewing.h"

#define IDS_AT_ONCE	32

static ssize_t steady_watcher_read(struct file *file, char __user *to, size_t size, loff_t *offset)
{
	struct steady_watcher *watcher = file->private_data;
	size_t done = 0, bytes;
	u64 ids[IDS_AT_ONCE];

	if (size < sizeof(*ids))
		return -EINVAL;

	do {
		bytes = sizeof(*ids) * kfifo_out_spinlocked_noirqsave(&watcher->ids, ids,
				min(sizeof(ids), size - done) / sizeof(*ids), &steady_observe_lock);
		if (copy_to_user(to + done, ids, bytes))
			return done ?: -EFAULT;
		done += bytes;
	} while (bytes == sizeof(ids));
	return done ?: -EAGAIN;
}

static __poll_t steady_watcher_poll(struct file *file, poll_table *wait)
{
	struct steady_watcher *watcher = file->private_data;

	poll_wait(file, &watcher->readers, wait);
	return kfifo_is_empty(&watcher->ids) ? 0 : EPOLLIN;
}

static bool steady_is_selected_under(struct block_device *bdev)
{
	struct steady_stack *stack = steady_stack_find(bdev);
	struct steady_disk *disk = NULL;

	if (IS_ERR(stack))
		return false;
	for (u32 i = 0; !disk && i < stack->nr_disks; i++)
		disk = steady_disk_find(stack->disks[i]);
	if (disk)
		steady_disk_put(disk);
	steady_stack_put(stack);
	return disk;
}

static int steady_watcher_add_fs(struct steady_argument argument)
{
	struct steady_watch_fs call;
	struct super_block *sb;
	struct file *file;
	int err = steady_copy_in(&call, sizeof(call), argument);

	if (err)
		return err;
	if (call.flags & ~STEADY_WATCH_SELECTED)
		return -EINVAL;
	file = fget_raw(call.fd);
	if (!file)
		return -EBADF;

	sb = steady_file_sb(file);
	if (!steady_is_ext4(sb) && !steady_is_xfs(sb))
		err = -EOPNOTSUPP;
	else if (call.flags && !steady_is_selected_under(steady_sb_device(sb)))
		err = -ENODEV;
	else
		err = steady_observe_fs(sb);
	fput(file);
	return err;
}

static int steady_copy_name(const struct steady_viewing_info *info, const char *name)
{
	size_t size = strlen(name) + 1;

	if (!info->name)
		return 0;
	if (size > info->name_size)
		return -ENAMETOOLONG;
	return copy_to_user(u64_to_user_ptr(info->name), name, size) ? -EFAULT : 0;
}

static int steady_watcher_describe(const struct steady_watcher *watcher,
				   struct steady_argument argument)
{
	struct steady_viewing_info info;
	struct steady_viewing *viewing;
	int err = steady_copy_in(&info, sizeof(info), argument);

	if (err)
		return err;

	spin_lock(&steady_observe_lock);
	viewing = steady_viewing_find(info.id, watcher->user, watcher->hears_all);
	if (!IS_ERR(viewing)) {
		viewing->holders++;
		steady_viewing_describe(viewing, &info);
	}
	spin_unlock(&steady_observe_lock);
	if (IS_ERR(viewing))
		return PTR_ERR(viewing);

	err = steady_copy_name(&info, viewing->name) ?:
	      steady_copy_out(argument, &info, sizeof(info));

	spin_lock(&steady_observe_lock);
	steady_viewing_put(viewing);
	spin_unlock(&steady_observe_lock);
	return err;
}

static int steady_watcher_tune(const struct steady_watcher *watcher,
			       struct steady_argument argument)
{
	struct steady_tune call;
	int err = steady_copy_in(&call, sizeof(call), argument);

	if (err)
		return err;

	/* Find an address that cannot be written before anything has changed. */
	call.verdict = (struct steady_verdict) { };
	err = steady_copy_out(argument, &call, sizeof(call)) ?: steady_tune(watcher, &call);
	return steady_copy_out(argument, &call, sizeof(call)) ?: err;
}

static long steady_watcher_ioctl(struct file *file, unsigned int cmd, unsigned long arg)
{
	const struct steady_watcher *watcher = file->private_data;

	switch (STEADY_COMMAND(cmd)) {
	case STEADY_COMMAND(STEADY_IOC_WATCH_FS):
		return steady_watcher_add_fs(steady_argument(cmd, arg));
	case STEADY_COMMAND(STEADY_IOC_VIEWING):
		return steady_watcher_describe(watcher, steady_argument(cmd, arg));
	case STEADY_COMMAND(STEADY_IOC_TUNE):
		return steady_watcher_tune(watcher, steady_argument(cmd, arg));
	default:
		return -ENOTTY;
	}
}

static void steady_watcher_close(struct steady_watcher *watcher)
{
	steady_watcher_remove(watcher);
	kvfree(watcher);
	steady_observe_put();
}

static int steady_watcher_release(struct inode *inode, struct file *file)
{
	steady_watcher_close(file->private_data);
	return 0;
}

static const struct file_operations steady_watcher_fops = {
	.owner		= THIS_MODULE,
	.read		= steady_watcher_read,
	.poll		= steady_watcher_poll,
	.unlocked_ioctl	= steady_watcher_ioctl,
	.compat_ioctl	= compat_ptr_ioctl,
	.release	= steady_watcher_release,
};

int steady_watch_ioctl(struct steady_argument argument)
{
	struct steady_watcher *watcher;
	struct steady_watch call;
	pid_t ancestor;
	int ret;

	ret = steady_copy_in(&call, sizeof(call), argument);
	if (ret)
		return ret;
	if (call.flags || call.ancestor < 0)
		return -EINVAL;

	rcu_read_lock();
	ancestor = pid_nr(find_vpid(call.ancestor));
	rcu_read_unlock();
	if (call.ancestor && !ancestor)
		return -ESRCH;

	watcher = kvzalloc(sizeof(*watcher), GFP_KERNEL_ACCOUNT);
	ret = watcher ? steady_observe_get(&steady_viewing_observer) : -ENOMEM;
	if (ret) {
		kvfree(watcher);
		return ret;
	}

	INIT_LIST_HEAD(&watcher->node);
	watcher->user = current_euid();
	watcher->hears_all = ns_capable_noaudit(&init_user_ns, CAP_SYS_ADMIN);
	watcher->ancestor = ancestor;
	init_waitqueue_head(&watcher->readers);
	INIT_KFIFO(watcher->ids);

	ret = steady_watcher_add(watcher) ?:
	      anon_inode_getfd("[steady-viewings]", &steady_watcher_fops, watcher,
			       O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	if (ret < 0)
		steady_watcher_close(watcher);
	return ret;
}
