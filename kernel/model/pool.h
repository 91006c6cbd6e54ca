/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Pools: limits on the buffers of some members, on whichever disks they are. They nest.
 */
#ifndef STEADY_MODEL_POOL_H
#define STEADY_MODEL_POOL_H

#include "arith.h"

/**
 * struct steady_pool - such a limit
 * @parent: in: the pool that it is a part of, or NULL
 * @limit: in: no member is admitted beyond this
 * @memory: the buffers of its members, and of those of the pools within it
 */
struct steady_pool {
	struct steady_pool *parent;
	__u64 limit;
	__u64 memory;
};

/* Visits @first and the pools around it; none for NULL. */
#define steady_for_each_pool(pool, first) for ((pool) = (first); (pool); (pool) = (pool)->parent)

/* Longer periods and cycles are a luxury, and leave half of a pool to its newcomers. */
static inline __u64 steady_pool_limit(const struct steady_pool *pool, bool luxury)
{
	return luxury ? pool->limit / 2 : pool->limit;
}

static inline bool steady_pool_has_room(const struct steady_pool *first, __u64 memory, bool luxury)
{
	const struct steady_pool *pool;

	steady_for_each_pool(pool, first) {
		if (pool->memory + memory > steady_pool_limit(pool, luxury))
			return false;
	}
	return true;
}

/* Whether @first is @outer or lies within it. Everything lies within NULL. */
static inline bool steady_pool_is_within(const struct steady_pool *first,
					 const struct steady_pool *outer)
{
	const struct steady_pool *pool;

	steady_for_each_pool(pool, first) {
		if (pool == outer)
			return true;
	}
	return !outer;
}

#endif
