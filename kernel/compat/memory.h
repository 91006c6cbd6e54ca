/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What differs between kernels, and their configurations, in memory management.
 */
#ifndef STEADY_COMPAT_MEMORY_H
#define STEADY_COMPAT_MEMORY_H

#include <linux/list_lru.h>
#include <linux/memcontrol.h>
#include <linux/mm.h>
#include <linux/pagemap.h>
#include <linux/shrinker.h>

#include "compat.h"

#ifdef STEADY_HAVE_FOLIO_BATCH_H
#include <linux/folio_batch.h>
#else
#include <linux/pagevec.h>
#endif

#ifdef STEADY_HAVE_FOLIO_POLICY
#define steady_alloc_folio(gfp, order)	filemap_alloc_folio(gfp, order, NULL)
#else
#define steady_alloc_folio(gfp, order)	filemap_alloc_folio(gfp, order)
#endif

/* The nearest order to @order that the folios of @mapping may have. */
static inline unsigned int steady_folio_order(struct address_space *mapping, unsigned int order)
{
#ifdef STEADY_HAVE_FOLIO_ORDER_RANGE
	return clamp(order, mapping_min_folio_order(mapping), mapping_max_folio_order(mapping));
#else
	return mapping_large_folio_support(mapping) ? order : 0;
#endif
}

/* Keeps new folios of @mapping to @order. The kernel's own call is not for an inode in use. */
static inline void steady_limit_folio_order(struct address_space *mapping, unsigned int order)
{
#ifdef STEADY_HAVE_FOLIO_ORDER_RANGE
	set_mask_bits(&mapping->flags, AS_FOLIO_ORDER_MAX_MASK,
		      (unsigned long)steady_folio_order(mapping, order) << AS_FOLIO_ORDER_MAX);
#endif
}

/* As folio_is_longterm_pinnable(), whose look at the page block is not exported. */
static inline bool steady_folio_is_pinnable(struct folio *folio)
{
#if defined(CONFIG_CMA) && defined(CONFIG_SPARSEMEM)
	unsigned long pfn = folio_pfn(folio);
	unsigned long bit = ((pfn & ~PAGE_SECTION_MASK) >> pageblock_order) * NR_PAGEBLOCK_BITS;
	unsigned long word = READ_ONCE(section_to_usemap(__pfn_to_section(pfn))[BIT_WORD(bit)]);
	unsigned long flags = word >> (bit % BITS_PER_LONG);
	unsigned long type = flags & (roundup_pow_of_two(MIGRATE_TYPES) - 1);

#ifdef STEADY_HAVE_ISOLATE_BIT
	if (flags & BIT(PB_migrate_isolate))
		return false;
#endif
	if (type == MIGRATE_CMA || type == MIGRATE_ISOLATE)
		return false;
#endif
	return folio_zonenum(folio) != ZONE_MOVABLE;
}

#ifdef CONFIG_MEMCG
static inline struct mem_cgroup *steady_memcg_get(struct mem_cgroup *memcg)
{
	if (memcg)
		css_get(&memcg->css);
	return memcg;
}

/* The lower of memory.max and memory.high. */
static inline unsigned long steady_memcg_limit_pages(struct mem_cgroup *memcg)
{
	return min(READ_ONCE(memcg->memory.max), READ_ONCE(memcg->memory.high));
}

static inline unsigned long steady_memcg_usage_pages(struct mem_cgroup *memcg)
{
	return page_counter_read(&memcg->memory);
}
#else
static inline struct mem_cgroup *steady_memcg_get(struct mem_cgroup *memcg)
{
	return NULL;
}

static inline unsigned long steady_memcg_limit_pages(struct mem_cgroup *memcg)
{
	return 0;
}

static inline unsigned long steady_memcg_usage_pages(struct mem_cgroup *memcg)
{
	return 0;
}
#endif

typedef unsigned long steady_shrink_fn(struct shrinker *shrinker, struct shrink_control *control);

/* Registers a shrinker for the memory cgroups that have objects in @lru, or returns NULL. */
static inline struct shrinker *steady_shrinker_create(struct list_lru *lru, steady_shrink_fn *count,
						      steady_shrink_fn *scan, int seeks)
{
	unsigned int flags = SHRINKER_MEMCG_AWARE | SHRINKER_NUMA_AWARE;
#ifdef STEADY_HAVE_SHRINKER_ALLOC
	struct shrinker *shrinker = shrinker_alloc(flags, "steady");

	if (!shrinker)
		return NULL;
	if (list_lru_init_memcg(lru, shrinker)) {
		shrinker_free(shrinker);
		return NULL;
	}
	shrinker->count_objects = count;
	shrinker->scan_objects = scan;
	shrinker->seeks = seeks;
	shrinker_register(shrinker);
#else
	struct shrinker *shrinker = kzalloc(sizeof(*shrinker), GFP_KERNEL);

	if (!shrinker)
		return NULL;
	shrinker->count_objects = count;
	shrinker->scan_objects = scan;
	shrinker->seeks = seeks;
	shrinker->flags = flags;
	if (register_shrinker(shrinker, "steady") || list_lru_init_memcg(lru, shrinker)) {
		unregister_shrinker(shrinker);
		kfree(shrinker);
		return NULL;
	}
#endif
	return shrinker;
}

static inline void steady_shrinker_destroy(struct shrinker *shrinker, struct list_lru *lru)
{
#ifdef STEADY_HAVE_SHRINKER_ALLOC
	shrinker_free(shrinker);
#else
	unregister_shrinker(shrinker);
	kfree(shrinker);
#endif
	list_lru_destroy(lru);
}

#ifdef STEADY_HAVE_LIST_LRU_ADD_OBJ
#define steady_list_lru_add	list_lru_add_obj
#define steady_list_lru_del	list_lru_del_obj
#else
#define steady_list_lru_add	list_lru_add
#define steady_list_lru_del	list_lru_del
#endif

#endif
