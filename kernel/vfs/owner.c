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
#include "core/stream_parts.h"
#include "vfs/owner.h"
#include "vfs/stream_file.h"

/* A user may have thousands of ids in namespaces of its own, and is one user all the same. */
static kuid_t steady_origin_payer(const struct cred *cred)
{
	kuid_t payer = cred->euid;

	for (const struct user_namespace *ns = cred->user_ns; ns->parent; ns = ns->parent) {
		if (!uid_eq(ns->owner, GLOBAL_ROOT_UID))
			payer = ns->owner;
	}
	return payer;
}

static void steady_origin_take(struct steady_origin *origin, struct task_struct *task)
{
	struct mm_struct *mm = get_task_mm(task);
	const struct cred *cred = get_task_cred(task);

	origin->pid = get_task_pid(task, PIDTYPE_TGID);
	origin->uid = cred->euid;
	origin->payer = steady_origin_payer(cred);
	put_cred(cred);
	get_task_comm(origin->comm, task);
	origin->memcg = get_mem_cgroup_from_mm(mm);
	if (mm)
		mmput(mm);
}

int steady_origin_init(struct steady_origin *origin, pid_t owner)
{
	struct task_struct *task;
	struct pid *pid;

	*origin = (struct steady_origin) { .named = owner, .fd = -1 };
	if (!owner) {
		steady_origin_take(origin, current);
		return 0;
	}

	pid = find_get_pid(owner);
	task = get_pid_task(pid, PIDTYPE_PID);
	put_pid(pid);
	if (!task)
		return -ESRCH;

	steady_origin_take(origin, task);
	put_task_struct(task);
	return uid_eq(origin->uid, current_euid()) || capable(CAP_SYS_ADMIN) ? 0 : -EPERM;
}

void steady_origin_copy(struct steady_origin *to, const struct steady_origin *from)
{
	*to = *from;
	get_pid(to->pid);
	steady_memcg_get(to->memcg);
}

void steady_origin_put_memcg(struct steady_origin *origin)
{
	mem_cgroup_put(origin->memcg);
	origin->memcg = NULL;
}

void steady_origin_put(struct steady_origin *origin)
{
	put_pid(origin->pid);
	steady_origin_put_memcg(origin);
}

static int steady_origin_match(const void *wanted, struct file *file, unsigned int fd)
{
	return file == wanted ? fd + 1 : 0;
}

int steady_origin_find(const struct steady_origin *origin, struct steady_target *target)
{
	struct task_struct *task;

	if (!origin->named)
		return 0;

	target->fd = -1;
	task = get_pid_task(origin->pid, PIDTYPE_PID);
	if (task) {
		task_lock(task);
		target->fd = iterate_fd(task->files, 0, steady_origin_match, target->shown) - 1;
		task_unlock(task);
		put_task_struct(task);
	}
	return target->fd < 0 ? -ESRCH : 0;
}

void steady_origin_aim(struct steady_origin *origin, const struct steady_target *target)
{
	origin->fd = target->fd;
	origin->inode = target->inode;
	origin->device = target->device;
}
