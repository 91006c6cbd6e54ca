// SPDX-License-Identifier: GPL-2.0
/*
 * Asking the file system to read.
 *
 * Read-ahead is optional IO, which any layer may fail. device-mapper does so while a
 * device is suspended and in the part of a mirror that is not in sync, as during pvmove.
 * SCSI does not retry it. The folios then stay in the cache with no data, and the program
 * would read them one by one. So they are read again, in the way that a program would.
 */
#include <linux/blkdev.h>
#include <linux/sched/mm.h>
#include <linux/sizes.h>

#include "vfs/read_pages.h"

/* Each folio that is read again is a bio of its own. */
#define AGAIN_PAGES	DIV_ROUND_UP(SZ_256K, PAGE_SIZE)

/*
 * POSIX_FADV_WILLNEED would cut the range to the disk's read-ahead setting, and on
 * XFS wait for the inode lock, which a writer of a growing file can hold for long.
 * This takes only the invalidate lock, like a page fault.
 */
static void steady_read_pages(struct file *file, pgoff_t index, pgoff_t after)
{
	struct file_ra_state ra = { };
	DEFINE_READAHEAD(control, file, &ra, file->f_mapping, index);

	if (index < after)
		page_cache_ra_unbounded(&control, after - index, 0);
}

/*
 * The same in folios of @order, which the core offers only at sizes of its own choosing.
 * Stops at anything that is cached or where there is no memory, and returns the index there.
 */
static pgoff_t steady_read_folios(struct file *file, pgoff_t index, pgoff_t after,
				  unsigned int order, gfp_t gfp)
{
	struct address_space *mapping = file->f_mapping;
	unsigned int nofs = memalloc_nofs_save();
	struct file_ra_state ra = { };
	DEFINE_READAHEAD(control, file, &ra, mapping, index);
	struct folio *folio;

	filemap_invalidate_lock_shared(mapping);
	for (; index + BIT(order) <= after; index += BIT(order)) {
		folio = filemap_alloc_folio(gfp, order);
		if (!folio)
			break;
		if (filemap_add_folio(mapping, folio, index, gfp)) {
			folio_put(folio);
			break;
		}
		control._nr_pages += BIT(order);
	}
	if (readahead_count(&control))
		mapping->a_ops->readahead(&control);

	/* What the file system has left is read when the program comes to it. */
	while ((folio = readahead_folio(&control)))
		folio_unlock(folio);
	filemap_invalidate_unlock_shared(mapping);
	memalloc_nofs_restore(nofs);
	return index;
}

void steady_read_ahead(struct file *file, pgoff_t index, pgoff_t after, bool large)
{
	pgoff_t aligned = round_up(index, STEADY_LARGE_PAGES);
	struct blk_plug plug;

	if (!large || aligned >= after || !mapping_large_folio_support(file->f_mapping)) {
		steady_read_pages(file, index, after);
		return;
	}

	blk_start_plug(&plug);
	steady_read_pages(file, index, aligned);
	index = steady_read_folios(file, aligned, after, ilog2(STEADY_LARGE_PAGES),
				   readahead_gfp_mask(file->f_mapping));
	steady_read_pages(file, index, after);
	blk_finish_plug(&plug);
}

void steady_read_missing(struct file *file, pgoff_t index, pgoff_t after)
{
	gfp_t gfp = mapping_gfp_mask(file->f_mapping) | __GFP_RETRY_MAYFAIL | __GFP_NOWARN;

	while (index < after) {
		struct folio *folio = filemap_get_folio(file->f_mapping, index);
		pgoff_t next;

		if (IS_ERR_OR_NULL(folio)) {
			next = steady_read_folios(file, index, after, 0, gfp);
			if (next == index)
				return;
		} else {
			next = folio_next_index(folio);
			folio_put(folio);
		}
		index = next;
	}
}

/* The folio at @index with a new reference, if its read has failed; or NULL. */
static struct folio *steady_get_failed(struct address_space *mapping, pgoff_t index)
{
	struct folio *folio = filemap_get_folio(mapping, index);

	if (IS_ERR_OR_NULL(folio))
		return NULL;
	if (steady_read_has_failed(folio))
		return folio;
	folio_put(folio);
	return NULL;
}

static bool steady_holds_no_data(struct address_space *mapping, pgoff_t index, pgoff_t after)
{
	bool is_empty = true;

	while (is_empty && index < after) {
		struct folio *folio = filemap_get_folio(mapping, index++);

		if (!IS_ERR_OR_NULL(folio)) {
			is_empty = steady_read_has_failed(folio);
			folio_put(folio);
		}
	}
	return is_empty;
}

/* Reads one new folio in place of the AGAIN_PAGES at @index. Returns whether it could. */
static bool steady_read_as_one(struct file *file, pgoff_t index)
{
	struct address_space *mapping = file->f_mapping;
	gfp_t gfp = readahead_gfp_mask(mapping);
	struct folio *folio;
	bool added;

	if (!steady_holds_no_data(mapping, index, index + AGAIN_PAGES))
		return false;
	folio = filemap_alloc_folio(gfp, ilog2(AGAIN_PAGES));
	if (!folio)
		return false;

	added = !invalidate_inode_pages2_range(mapping, index, index + AGAIN_PAGES - 1) &&
		!filemap_add_folio(mapping, folio, index, gfp);
	if (added)
		mapping->a_ops->read_folio(file, folio);
	folio_put(folio);
	return added;
}

/* Returns the index after what it has dealt with. */
static pgoff_t steady_read_one(struct file *file, pgoff_t index)
{
	struct address_space *mapping = file->f_mapping;
	struct folio *folio = steady_get_failed(mapping, index);

	if (!folio)
		return index + 1;

	/* Whoever else has locked it is reading it. */
	if (folio_trylock(folio)) {
		if (folio->mapping && !folio_test_uptodate(folio))
			mapping->a_ops->read_folio(file, folio);
		else
			folio_unlock(folio);
	}
	index = folio_next_index(folio);
	folio_put(folio);
	return index;
}

void steady_read_again(struct file *file, pgoff_t index, pgoff_t after, bool large)
{
	struct address_space *mapping = file->f_mapping;
	pgoff_t file_pages = i_size_read(mapping->host) >> PAGE_SHIFT;
	unsigned int nofs = memalloc_nofs_save();
	struct blk_plug plug;

	large = large && mapping_large_folio_support(mapping);
	filemap_invalidate_lock_shared(mapping);
	blk_start_plug(&plug);
	while (index < after) {
		/* The last one may reach past @after, so that the next call begins aligned. */
		if (large && IS_ALIGNED(index, AGAIN_PAGES) && index + AGAIN_PAGES <= file_pages &&
		    steady_read_as_one(file, index))
			index += AGAIN_PAGES;
		else
			index = steady_read_one(file, index);
	}
	blk_finish_plug(&plug);
	filemap_invalidate_unlock_shared(mapping);
	memalloc_nofs_restore(nofs);
}
