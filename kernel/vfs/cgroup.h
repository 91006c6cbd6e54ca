/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_VFS_CGROUP_H
#define STEADY_VFS_CGROUP_H

#include <linux/list.h>

#include "model/domain.h"

/**
 * struct steady_cgroup - a memory cgroup that has streams, in itself or below
 * @node: in steady_cgroups; written under all three of its locks, read under any
 * @users: its streams and its children; under that list's mutex
 * @memcg: holds a reference
 * @lru_node: has reclaim call our shrinker for @memcg
 * @usage_pages: its memory when reclaim last came by; under the lock for that
 * @futile_passes: by how many reclaim's passes in vain outnumber its others; likewise
 * @futile_since_ns: when that was last none; likewise
 * @domain: its streams' buffers, which a cycle changes under steady_pool_mutex. Otherwise this
 *	and the rest are under steady_admission_mutex.
 * @cap: the most that they may be, since it has run out of memory
 * @cap_until_ns: for how long
 */
struct steady_cgroup {
	struct list_head node;
	unsigned int users;
	struct mem_cgroup *memcg;
	struct list_head lru_node;
	unsigned long usage_pages;
	unsigned int futile_passes;
	u64 futile_since_ns;
	struct steady_domain domain;
	u64 cap;
	u64 cap_until_ns;
};

extern struct list_head steady_cgroups;

/* @relieve is called from reclaim, for a cgroup that is about to run out of memory. */
int steady_cgroups_init(void (*relieve)(struct mem_cgroup *memcg));
void steady_cgroups_exit(void);

/* That of @memcg, NULL for the root, or an error pointer. Not under steady_admission_mutex. */
struct steady_cgroup *steady_cgroup_get(struct mem_cgroup *memcg);
void steady_cgroup_put(struct steady_cgroup *cgroup);

/* The rest need steady_admission_mutex. */

/* Brings the limits of its domain, and of those around that, up to date. It may be NULL. */
void steady_cgroup_update_limits(struct steady_cgroup *cgroup);

/* It has run out of memory, so its buffers must shrink and stay smaller for a while. */
void steady_cgroup_cap(struct steady_cgroup *cgroup);

/* Whether its buffers must go back to its domain's limit, and not merely stop growing. */
bool steady_cgroup_is_over(struct steady_cgroup *cgroup);

#endif
