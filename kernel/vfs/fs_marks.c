// SPDX-License-Identifier: GPL-2.0
/*
 * Hearing of the open files of a file system, from fsnotify.
 *
 * An open is told before its first read. A file that was open already is told after its next
 * one, and so are those of nfsd on older kernels. A mark goes away with its file system.
 */
#include <linux/fsnotify_backend.h>
#include <linux/slab.h>

#include "compat/vfs.h"
#include "vfs/observe.h"

/**
 * struct steady_mark - our mark on a file system
 * @mark: we hold a reference
 * @node: in the list of all
 * @sb: only to be compared, and only while @mark is alive
 */
struct steady_mark {
	struct fsnotify_mark mark;
	struct list_head node;
	const struct super_block *sb;
};

static LIST_HEAD(marks);
static struct fsnotify_group *group;
static void (*tell)(struct file *file);

static int steady_mark_event(struct fsnotify_group *unused, u32 mask, const void *data,
			     int data_type, struct inode *dir, const struct qstr *name, u32 cookie,
			     struct fsnotify_iter_info *iter)
{
	struct file *file;

	if (data_type != FSNOTIFY_EVENT_PATH || !(mask & (FS_OPEN | FS_ACCESS)))
		return 0;
	file = steady_notified_file(data);
	if (file)
		tell(file);
	return 0;
}

static void steady_mark_free(struct fsnotify_mark *mark)
{
	kfree(container_of(mark, struct steady_mark, mark));
}

static const struct fsnotify_ops steady_mark_ops = {
	.handle_event	= steady_mark_event,
	.free_mark	= steady_mark_free,
};

int steady_marks_start(void (*notice)(struct file *file))
{
	tell = notice;
	group = fsnotify_alloc_group(&steady_mark_ops, 0);
	return PTR_ERR_OR_ZERO(group);
}

static bool steady_mark_is_alive(const struct steady_mark *mark)
{
	return READ_ONCE(mark->mark.flags) & FSNOTIFY_MARK_FLAG_ALIVE;
}

static void steady_mark_remove(struct steady_mark *mark)
{
	list_del(&mark->node);
	fsnotify_destroy_mark(&mark->mark, group);
	fsnotify_put_mark(&mark->mark);
}

bool steady_marks_have(const struct super_block *sb)
{
	const struct steady_mark *mark;

	list_for_each_entry(mark, &marks, node) {
		if (mark->sb == sb && steady_mark_is_alive(mark))
			return true;
	}
	return false;
}

int steady_marks_add(struct super_block *sb)
{
	struct steady_mark *mark, *next;
	int err;

	list_for_each_entry_safe(mark, next, &marks, node) {
		if (!steady_mark_is_alive(mark))
			steady_mark_remove(mark);
	}
	if (steady_marks_have(sb))
		return 0;

	mark = kzalloc(sizeof(*mark), GFP_KERNEL);
	if (!mark)
		return -ENOMEM;
	fsnotify_init_mark(&mark->mark, group);
	mark->mark.mask = FS_OPEN | FS_ACCESS;
	mark->sb = sb;

	err = steady_add_sb_mark(&mark->mark, sb);
	if (err)
		fsnotify_put_mark(&mark->mark);
	else
		list_add(&mark->node, &marks);
	return err;
}

void steady_marks_stop(void)
{
	struct steady_mark *mark, *next;

	list_for_each_entry_safe(mark, next, &marks, node)
		steady_mark_remove(mark);
	fsnotify_wait_marks_destroyed();
	fsnotify_put_group(group);
}
