// SPDX-License-Identifier: GPL-2.0
/*
 * Whether the disk caches writes.
 *
 * Many USB bridges and RAID controllers say that they write through, and cache all the same.
 * They give themselves away by finishing a write sooner than the head could have got there.
 * One such write proves nothing, as a driver may report two completions in one interrupt.
 * So each raises a score, and each that took its time lowers it.
 *
 * Taking every disk for one that caches would cost the others time: a write that is quicker
 * than predicted would leave the disk idle, and one that is slower would not make up for that.
 */
#include "sched/api.h"

#define SCORE_PER_QUICK_WRITE	2
#define SCORE_CACHES		16
#define SCORE_MAX		128

/* No head makes a long seek in this part of its mean time. */
#define QUICK_DIVISOR		8

void steady_write_cache_note(struct steady_disk *disk, const struct steady_completion *done,
			     u64 took_ns)
{
	const struct steady_estimate *estimate = &disk->estimate;
	struct steady_write_cache *cache = &disk->write_cache;
	u64 access_ns = steady_estimate_access_ns(estimate, cache->head, done->sector);

	lockdep_assert_held(&disk->lock);

	cache->head = done->sector + (done->state.bytes >> SECTOR_SHIFT);
	if (done->op != REQ_OP_WRITE || !steady_estimate_seeks(estimate) ||
	    2 * access_ns < estimate->random_ns)
		return;

	if (took_ns < steady_transfer_ns(estimate, done->state.bytes) + access_ns / QUICK_DIVISOR)
		cache->score = min_t(unsigned int, cache->score + SCORE_PER_QUICK_WRITE, SCORE_MAX);
	else if (cache->score)
		cache->score--;
}

bool steady_write_cache_is_on(const struct steady_disk *disk)
{
	return bdev_write_cache(disk->queue->disk->part0) ||
	       disk->write_cache.score >= SCORE_CACHES;
}
