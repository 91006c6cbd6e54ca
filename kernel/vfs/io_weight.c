// SPDX-License-Identifier: GPL-2.0
/*
 * Reading a cgroup's io.weight.
 *
 * The file belongs to io.cost, which keeps the number in a private structure and exports no call
 * for it. So it is read as any program would read it, where the first process has it mounted.
 */
#include <linux/file.h>
#include <linux/fs_struct.h>
#include <linux/magic.h>
#include <linux/pid_namespace.h>
#include <linux/sched/task.h>
#include <linux/slab.h>

#include "compat/cgroup.h"
#include "vfs/io_weight.h"

#define MOUNT_POINT	"sys/fs/cgroup"

/* A kernel thread need not have the same root. */
static bool steady_get_init_root(struct path *root)
{
	struct task_struct *init;
	bool found = false;

	rcu_read_lock();
	init = pid_task(find_pid_ns(1, &init_pid_ns), PIDTYPE_PID);
	if (init) {
		task_lock(init);
		found = init->fs;
		if (found)
			get_fs_root(init->fs, root);
		task_unlock(init);
	}
	rcu_read_unlock();
	return found;
}

/* @path has PATH_MAX bytes to work in. */
static struct file *steady_io_weight_open(struct cgroup_subsys_state *css, char *path)
{
	int length = strscpy(path, MOUNT_POINT, PATH_MAX);
	struct file *file;
	struct path root;

	if (!steady_css_path(css, path + length, PATH_MAX - length) ||
	    strlcat(path, "/io.weight", PATH_MAX) >= PATH_MAX || !steady_get_init_root(&root))
		return ERR_PTR(-ENOENT);

	file = file_open_root(&root, path, O_RDONLY | O_NONBLOCK, 0);
	path_put(&root);
	return file;
}

/* The first line has the default, and each other one has the weight on one disk. */
static unsigned int steady_io_weight_parse(char *text, dev_t devt)
{
	unsigned int weight = 0, major, minor, number;

	for (char *line = strsep(&text, "\n"); text; line = strsep(&text, "\n")) {
		if (sscanf(line, "default %u", &number) == 1 ||
		    (sscanf(line, "%u:%u %u", &major, &minor, &number) == 3 &&
		     MKDEV(major, minor) == devt))
			weight = number;
	}
	return weight;
}

unsigned int steady_io_weight(struct cgroup_subsys_state *css, dev_t devt)
{
	char *text = kmalloc(PATH_MAX, GFP_KERNEL | __GFP_NOWARN);
	struct file *file = text ? steady_io_weight_open(css, text) : ERR_PTR(-ENOMEM);
	unsigned int weight = 0;
	loff_t position = 0;
	ssize_t length = 0;

	if (!IS_ERR(file)) {
		if (file_inode(file)->i_sb->s_magic == CGROUP2_SUPER_MAGIC)
			length = kernel_read(file, text, PATH_MAX - 1, &position);
		fput(file);
	}
	if (length > 0) {
		text[length] = '\0';
		weight = steady_io_weight_parse(text, devt);
	}
	kfree(text);
	return weight;
}
