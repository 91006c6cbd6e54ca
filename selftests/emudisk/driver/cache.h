/* SPDX-License-Identifier: GPL-2.0 */
#ifndef EMUDISK_CACHE_H
#define EMUDISK_CACHE_H

#include "mechanics.h"

#define EMUDISK_CACHE_SEGMENTS 256

/* A run of bytes that has not reached the medium. Segments never overlap. */
struct emudisk_segment {
	struct emudisk_access access;
	u64 since_ns;
};

struct emudisk_cache {
	struct emudisk_segment segments[EMUDISK_CACHE_SEGMENTS];
	u32 count;
	u64 bytes;
};

bool emudisk_cache_has_room(const struct emudisk_cache *cache, u32 bytes);
bool emudisk_cache_is_filling(const struct emudisk_cache *cache);
bool emudisk_segment_is_old(const struct emudisk_segment *segment, u64 now);
void emudisk_cache_add(struct emudisk_cache *cache, const struct emudisk_access *write, u64 now);
void emudisk_cache_remove(struct emudisk_cache *cache, struct emudisk_segment *segment);
struct emudisk_segment *emudisk_cache_next(struct emudisk_cache *cache,
					   const struct emudisk_mechanics *m, u64 now);

#endif
