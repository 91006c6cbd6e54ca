// SPDX-License-Identifier: GPL-2.0
/*
 * Buffers and memory cgroups.
 *
 * A buffer is charged to its owner's cgroup and cannot be reclaimed, so it may get the owner
 * killed. The buffers under each cgroup are therefore admitted up to half of its limit.
 *
 * What the programs need of the rest cannot be known beforehand, and the limit can be lowered
 * at any time. So each cgroup also has one object in a shrinker. Each try of reclaim makes up
 * to 13 passes, and scans a lone object only in the last, which means that the try has failed.
 * The kernel kills after 16 such tries, so we step in when a few have failed and little else
 * has happened. They take only milliseconds, and may have found pages that were still being
 * written. So each also waits a moment: a copy in the same cgroup must not cost it a stream.
 */
#include <linux/delay.h>
#include <linux/memcontrol.h>
#include <linux/sched/mm.h>
#include <linux/slab.h>

#include "compat/memory.h"
#include "core/lock.h"
#include "vfs/cgroup.h"

#define CAP_NS		(60ULL * NSEC_PER_SEC)
#define PASSES_PER_TRY	(DEF_PRIORITY + 1)
#define FUTILE_TRIES	6
#define WRITEBACK_MS	100

/* With more seeks than this an object is never scanned, and with fewer, before the last pass. */
#define LAST_PASS_SEEKS	4

LIST_HEAD(steady_cgroups);
static DEFINE_MUTEX(cgroups_mutex);
static DEFINE_SPINLOCK(reclaim_lock);
static struct kmem_cache *cgroup_cache;
static struct list_lru cgroup_lru;
static struct shrinker *cgroup_shrinker;
static void (*relieve_cgroup)(struct mem_cgroup *memcg);

static struct steady_cgroup *steady_cgroup_parent(const struct steady_cgroup *cgroup)
{
	struct steady_domain *domain = cgroup->domain.parent;

	return domain ? container_of(domain, struct steady_cgroup, domain) : NULL;
}

static u64 steady_cgroup_limit(const struct steady_cgroup *cgroup)
{
	return (u64)steady_memcg_limit_pages(cgroup->memcg) << PAGE_SHIFT;
}

static bool steady_cgroup_is_capped(const struct steady_cgroup *cgroup)
{
	return ktime_get_ns() < cgroup->cap_until_ns;
}

void steady_cgroup_update_limits(struct steady_cgroup *cgroup)
{
	lockdep_assert_held(&steady_admission_mutex);

	for (; cgroup; cgroup = steady_cgroup_parent(cgroup)) {
		u64 limit = steady_cgroup_limit(cgroup) / 2;

		/* A cycle may be reading it. */
		WRITE_ONCE(cgroup->domain.limit,
			   steady_cgroup_is_capped(cgroup) ? min(limit, cgroup->cap) : limit);
	}
}

void steady_cgroup_cap(struct steady_cgroup *cgroup)
{
	cgroup->cap = cgroup->domain.memory / 4 * 3;
	cgroup->cap_until_ns = ktime_get_ns() + CAP_NS;
}

bool steady_cgroup_is_over(struct steady_cgroup *cgroup)
{
	u64 memory = cgroup->domain.memory;

	return memory > steady_cgroup_limit(cgroup) / 4 * 3 ||
	       (steady_cgroup_is_capped(cgroup) && memory > cgroup->cap);
}

static struct steady_cgroup *steady_cgroup_find(const struct mem_cgroup *memcg)
{
	struct steady_cgroup *cgroup;

	list_for_each_entry(cgroup, &steady_cgroups, node) {
		if (cgroup->memcg == memcg)
			return cgroup;
	}
	return NULL;
}

/* The object is charged to @memcg, which is what puts it on that cgroup's list. */
static struct steady_cgroup *steady_cgroup_create(struct mem_cgroup *memcg,
						  struct steady_cgroup *parent)
{
	struct mem_cgroup *old_memcg = set_active_memcg(memcg);
	struct steady_cgroup *cgroup = kmem_cache_alloc_lru(cgroup_cache, &cgroup_lru, GFP_KERNEL);

	set_active_memcg(old_memcg);
	if (!cgroup)
		return NULL;

	*cgroup = (struct steady_cgroup) { .memcg = steady_memcg_get(memcg) };
	if (parent) {
		cgroup->domain.parent = &parent->domain;
		parent->users++;
	}
	INIT_LIST_HEAD(&cgroup->lru_node);
	steady_list_lru_add(&cgroup_lru, &cgroup->lru_node);

	steady_admission_lock();
	spin_lock(&reclaim_lock);
	list_add(&cgroup->node, &steady_cgroups);
	spin_unlock(&reclaim_lock);
	steady_admission_unlock();
	return cgroup;
}

static void steady_cgroup_prune(struct steady_cgroup *cgroup)
{
	lockdep_assert_held(&cgroups_mutex);

	while (cgroup && !cgroup->users) {
		struct steady_cgroup *parent = steady_cgroup_parent(cgroup);

		steady_admission_lock();
		spin_lock(&reclaim_lock);
		list_del(&cgroup->node);
		spin_unlock(&reclaim_lock);
		steady_admission_unlock();

		steady_list_lru_del(&cgroup_lru, &cgroup->lru_node);
		mem_cgroup_put(cgroup->memcg);
		kmem_cache_free(cgroup_cache, cgroup);
		if (parent)
			parent->users--;
		cgroup = parent;
	}
}

/* The ancestor of @memcg, or itself, that is a child of @outer; or of the root, for NULL. */
static struct mem_cgroup *steady_memcg_below(struct mem_cgroup *memcg,
					     const struct steady_cgroup *outer)
{
	struct mem_cgroup *parent = parent_mem_cgroup(memcg);

	while (outer ? parent != outer->memcg : !!parent_mem_cgroup(parent)) {
		memcg = parent;
		parent = parent_mem_cgroup(memcg);
	}
	return memcg;
}

struct steady_cgroup *steady_cgroup_get(struct mem_cgroup *memcg)
{
	struct steady_cgroup *cgroup = NULL;

	if (!memcg || !parent_mem_cgroup(memcg))
		return NULL;

	/* Any of its ancestors may be given a limit later. */
	mutex_lock(&cgroups_mutex);
	while (!cgroup || cgroup->memcg != memcg) {
		struct mem_cgroup *next = steady_memcg_below(memcg, cgroup);
		struct steady_cgroup *child;

		child = steady_cgroup_find(next) ?: steady_cgroup_create(next, cgroup);
		if (!child) {
			steady_cgroup_prune(cgroup);
			mutex_unlock(&cgroups_mutex);
			return ERR_PTR(-ENOMEM);
		}
		cgroup = child;
	}
	cgroup->users++;
	mutex_unlock(&cgroups_mutex);
	return cgroup;
}

void steady_cgroup_put(struct steady_cgroup *cgroup)
{
	if (!cgroup)
		return;

	mutex_lock(&cgroups_mutex);
	cgroup->users--;
	steady_cgroup_prune(cgroup);
	mutex_unlock(&cgroups_mutex);
}

enum steady_reclaim {
	STEADY_RECLAIM_ADVANCES,
	STEADY_RECLAIM_FAILS,
	STEADY_RECLAIM_IS_STUCK,
};

/* A try that fails has been counted once for each of its passes, as if they had succeeded. */
static enum steady_reclaim steady_cgroup_count_failure(struct steady_cgroup *cgroup, u64 now)
{
	if (!cgroup->futile_passes)
		cgroup->futile_since_ns = now;
	cgroup->futile_passes += 2 * PASSES_PER_TRY;

	/* Several tasks may fail at the same moment. */
	if (cgroup->futile_passes <= FUTILE_TRIES * PASSES_PER_TRY ||
	    now - cgroup->futile_since_ns < (FUTILE_TRIES - 1) * WRITEBACK_MS * NSEC_PER_MSEC)
		return STEADY_RECLAIM_FAILS;

	cgroup->futile_passes = 0;
	return STEADY_RECLAIM_IS_STUCK;
}

/* Reclaim has made a pass over @memcg, or has come to the end of its @last. */
static enum steady_reclaim steady_cgroup_note_pass(struct mem_cgroup *memcg, bool last)
{
	unsigned long usage = steady_memcg_usage_pages(memcg);
	enum steady_reclaim reclaim = STEADY_RECLAIM_ADVANCES;
	struct steady_cgroup *cgroup;

	spin_lock(&reclaim_lock);
	cgroup = steady_cgroup_find(memcg);
	if (cgroup) {
		/* No larger allocation than this kills. */
		if (usage < cgroup->usage_pages ||
		    usage + (1U << PAGE_ALLOC_COSTLY_ORDER) <= steady_memcg_limit_pages(memcg))
			cgroup->futile_passes = 0;
		else if (last)
			reclaim = steady_cgroup_count_failure(cgroup, ktime_get_ns());
		else if (cgroup->futile_passes)
			cgroup->futile_passes--;
		cgroup->usage_pages = usage;
	}
	spin_unlock(&reclaim_lock);
	return reclaim;
}

static unsigned long steady_cgroups_count(struct shrinker *shrinker, struct shrink_control *control)
{
	if (!control->memcg || !parent_mem_cgroup(control->memcg))
		return 0;
	if (!list_lru_shrink_count(&cgroup_lru, control))
		return SHRINK_EMPTY;

	steady_cgroup_note_pass(control->memcg, false);
	return 1;
}

/* Read-ahead would rather fail than kill. */
static unsigned long steady_cgroups_scan(struct shrinker *shrinker, struct shrink_control *control)
{
	enum steady_reclaim reclaim;

	if (control->gfp_mask & __GFP_NORETRY)
		return 0;

	reclaim = steady_cgroup_note_pass(control->memcg, true);
	if (reclaim == STEADY_RECLAIM_FAILS)
		msleep(WRITEBACK_MS);
	else if (reclaim == STEADY_RECLAIM_IS_STUCK)
		relieve_cgroup(control->memcg);
	return 0;
}

int __init steady_cgroups_init(void (*relieve)(struct mem_cgroup *memcg))
{
	relieve_cgroup = relieve;
	cgroup_cache = KMEM_CACHE(steady_cgroup, SLAB_ACCOUNT);
	if (!cgroup_cache)
		return -ENOMEM;

	cgroup_shrinker = steady_shrinker_create(&cgroup_lru, steady_cgroups_count,
						 steady_cgroups_scan, LAST_PASS_SEEKS);
	if (cgroup_shrinker)
		return 0;

	kmem_cache_destroy(cgroup_cache);
	return -ENOMEM;
}

void steady_cgroups_exit(void)
{
	steady_shrinker_destroy(cgroup_shrinker, &cgroup_lru);
	kmem_cache_destroy(cgroup_cache);
}
