// SPDX-License-Identifier: GPL-2.0
/*
 * A stream's owner.
 *
 * A helper may name another process. It has then taken its copy of the open file from
 * that process, so finding the file there also shows that the pid has not been reused.
 */
#include <linux/cred.h>
#include <linux/fdtable.h>
#include <linux/memcontrol.h>
#include <linux/sched/mm.h>
#include <linux/sched/task.h>
#include <linux/user_namespace.h>

#include "compat/memory.h"
#include "vfs/api.h"

/* A user may have thousands of ids in namespaces of its own, and is one user all the same. */
static kuid_t steady_owner_quota_uid(const struct cred *cred)
{
	kuid_t payer = cred->euid;

	for (const struct user_namespace *ns = cred->user_ns; ns->parent; ns = ns->parent) {
		if (!uid_eq(ns->owner, GLOBAL_ROOT_UID))
			payer = ns->owner;
	}
	return payer;
}

static void steady_owner_take(struct steady_owner *owner, struct task_struct *task)
{
	struct mm_struct *mm = get_task_mm(task);
	const struct cred *cred = get_task_cred(task);

	owner->pid = get_task_pid(task, PIDTYPE_TGID);
	owner->uid = cred->euid;
	owner->quota_uid = steady_owner_quota_uid(cred);
	put_cred(cred);

	/* A server's threads may have names of their own. */
	rcu_read_lock();
	get_task_comm(owner->comm, pid_alive(task) ? task->group_leader : task);
	rcu_read_unlock();

	owner->memcg = get_mem_cgroup_from_mm(mm);
	if (mm)
		mmput(mm);
}

int steady_owner_init(struct steady_owner *owner, pid_t owner_pid)
{
	struct task_struct *task;
	struct pid *pid;

	*owner = (struct steady_owner) { .named = owner_pid, .fd = -1 };
	if (!owner_pid) {
		steady_owner_take(owner, current);
		return 0;
	}

	pid = find_get_pid(owner_pid);
	task = get_pid_task(pid, PIDTYPE_PID);
	put_pid(pid);
	if (!task)
		return -ESRCH;

	steady_owner_take(owner, task);
	put_task_struct(task);
	return uid_eq(owner->uid, current_euid()) || capable(CAP_SYS_ADMIN) ? 0 : -EPERM;
}

void steady_owner_copy(struct steady_owner *to, const struct steady_owner *from)
{
	*to = *from;
	get_pid(to->pid);
	steady_memcg_get(to->memcg);
}

void steady_owner_put_memcg(struct steady_owner *owner)
{
	mem_cgroup_put(owner->memcg);
	owner->memcg = NULL;
}

void steady_owner_put(struct steady_owner *owner)
{
	put_pid(owner->pid);
	steady_owner_put_memcg(owner);
}

static int steady_owner_match(const void *wanted, struct file *file, unsigned int fd)
{
	return file == wanted ? fd + 1 : 0;
}

int steady_owner_find(const struct steady_owner *owner, struct steady_stream_file *target)
{
	struct task_struct *task;

	if (!owner->named)
		return 0;

	target->fd = -1;
	task = get_pid_task(owner->pid, PIDTYPE_PID);
	if (task) {
		task_lock(task);
		target->fd = iterate_fd(task->files, 0, steady_owner_match, target->shown) - 1;
		task_unlock(task);
		put_task_struct(task);
	}
	return target->fd < 0 ? -ESRCH : 0;
}

void steady_owner_set_file(struct steady_owner *owner, const struct steady_stream_file *target)
{
	owner->fd = target->fd;
	owner->inode = target->inode;
	owner->device = target->device;
}
