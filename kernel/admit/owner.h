/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_ADMIT_OWNER_H
#define STEADY_ADMIT_OWNER_H

#include <linux/sched.h>

/**
 * struct steady_origin - whom a stream is for, and what to tell of it
 * @pid: the process; holds a reference
 * @memcg: pays for the buffer; holds a reference
 * @uid: its effective user
 * @payer: the user whose limits it counts against
 * @priority: as reserved
 * @named: it was named as the owner, and is not the caller
 * @comm: its name, or that of the calling thread
 * @kind: STEADY_STREAM_* bits
 * @fd: the file's number there, or -1
 * @inode: the file's number, as in stat()
 * @device: and that of its file system
 */
struct steady_origin {
	struct pid *pid;
	struct mem_cgroup *memcg;
	kuid_t uid;
	kuid_t payer;
	int priority;
	bool named;
	char comm[TASK_COMM_LEN];
	u32 kind;
	int fd;
	u64 inode;
	dev_t device;
};

struct steady_target;

/* Fills in the process @owner, or the caller for 0. Put @origin even after a failure. */
int steady_origin_init(struct steady_origin *origin, pid_t owner);
void steady_origin_copy(struct steady_origin *to, const struct steady_origin *from);
void steady_origin_put(struct steady_origin *origin);

/* Gives @target the number that it has in a named owner. -ESRCH, and -1, if it has none. */
int steady_origin_find(const struct steady_origin *origin, struct steady_target *target);

void steady_origin_aim(struct steady_origin *origin, const struct steady_target *target);

#endif
