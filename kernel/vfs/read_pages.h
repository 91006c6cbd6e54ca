/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_VFS_READ_PAGES_H
#define STEADY_VFS_READ_PAGES_H

#include <linux/pagemap.h>

#include "model/cost.h"

/* A large folio is the size of a buffer's edge, so the one that the reader is in fits in that. */
#define STEADY_LARGE_PAGES	DIV_ROUND_UP(STEADY_BUFFER_EDGE, PAGE_SIZE)

/* A folio that is being read is locked, and its read marks it before it unlocks it. */
static inline bool steady_read_has_failed(struct folio *folio)
{
	if (folio_test_uptodate(folio) || folio_test_locked(folio))
		return false;

	/* Pairs with the barrier in folio_unlock(). */
	smp_rmb();
	return !folio_test_uptodate(folio);
}

/* These start reading the pages of @file from @index up to @after, and wait for no data. */

/* Reads those that are not cached. @large folios take far less CPU time, where they can be had. */
void steady_read_ahead(struct file *file, pgoff_t index, pgoff_t after, bool large);

/* The same, and reclaims all that it can for them, short of having anything killed. */
void steady_read_missing(struct file *file, pgoff_t index, pgoff_t after);

/* Reads those whose read has failed. With @large, it may put larger folios in their place. */
void steady_read_again(struct file *file, pgoff_t index, pgoff_t after, bool large);

#endif
