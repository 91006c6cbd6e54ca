// SPDX-License-Identifier: GPL-2.0
/* Which bytes the volatile write cache holds. The bytes themselves are in store.c. */
#include <linux/kernel.h>
#include <linux/sizes.h>
#include <linux/time64.h>

#include "cache.h"

/* The largest request fits. */
#define CACHE_BYTES	SZ_32M
/* A segment is written in one go, so neighbours join only up to this size. */
#define JOIN_BYTES	SZ_2M
#define OLD_NS		(2 * NSEC_PER_SEC)

bool emudisk_cache_has_room(const struct emudisk_cache *cache, u32 bytes)
{
	return cache->count < EMUDISK_CACHE_SEGMENTS && cache->bytes + bytes <= CACHE_BYTES;
}

bool emudisk_cache_is_filling(const struct emudisk_cache *cache)
{
	return cache->count >= EMUDISK_CACHE_SEGMENTS / 2 || cache->bytes >= CACHE_BYTES / 2;
}

bool emudisk_segment_is_old(const struct emudisk_segment *segment, u64 now)
{
	return now >= segment->since_ns + OLD_NS;
}

/* The last segment takes the place of @segment. */
void emudisk_cache_remove(struct emudisk_cache *cache, struct emudisk_segment *segment)
{
	cache->bytes -= segment->access.bytes;
	*segment = cache->segments[--cache->count];
}

/* Makes @into cover @other too, if they overlap or are neighbours that may join. */
static bool absorb(struct emudisk_segment *into, const struct emudisk_segment *other)
{
	const struct emudisk_access *a = &into->access, *b = &other->access;
	u64 start = min(a->offset, b->offset);
	u64 span = max(a->offset + a->bytes, b->offset + b->bytes) - start;
	u64 sum = a->bytes + b->bytes;

	if (span > sum || (span == sum && span > JOIN_BYTES))
		return false;
	into->access.offset = start;
	into->access.bytes = span;
	into->since_ns = min(into->since_ns, other->since_ns);
	return true;
}

/* There must be room for @write. */
void emudisk_cache_add(struct emudisk_cache *cache, const struct emudisk_access *write, u64 now)
{
	struct emudisk_segment added = { .access = *write, .since_ns = now };

	for (u32 i = cache->count; i--;)
		if (absorb(&added, &cache->segments[i]))
			emudisk_cache_remove(cache, &cache->segments[i]);
	cache->segments[cache->count++] = added;
	cache->bytes += added.access.bytes;
}

/* Returns the nearest of the old segments, or failing that of all, or NULL. */
struct emudisk_segment *emudisk_cache_next(struct emudisk_cache *cache,
					   const struct emudisk_mechanics *m, u64 now)
{
	struct emudisk_segment *best = NULL;
	u64 best_ns = U64_MAX;
	bool best_old = false;

	for (u32 i = 0; i < cache->count; i++) {
		struct emudisk_segment *segment = &cache->segments[i];
		bool old = emudisk_segment_is_old(segment, now);
		u64 ns;

		if (best_old && !old)
			continue;
		ns = emudisk_positioning_ns(m, &segment->access, now);
		if (old != best_old || ns < best_ns) {
			best = segment;
			best_ns = ns;
			best_old = old;
		}
	}
	return best;
}
