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

#include "compat/memory.h"
#include "compat/vfs.h"
#include "vfs/read_pages.h"

/* Each folio that is read again is a bio of its own. */
#define AGAIN_PAGES	DIV_ROUND_UP(SZ_256K, PAGE_SIZE)
#define AGAIN_ORDER	ilog2(AGAIN_PAGES)

/* Adds a locked folio of @order to the end of what @control is to read. */
static int steady_add_folio(struct readahead_control *control, unsigned int order, gfp_t gfp)
{
	pgoff_t index = readahead_index(control) + readahead_count(control);
	struct folio *folio = steady_alloc_folio(gfp, order);
	int err;

	if (!folio)
		return -ENOMEM;

	err = filemap_add_folio(control->mapping, folio, index, gfp);
	if (err)
		folio_put(folio);
	else
		control->_nr_pages += BIT(order);
	return err;
}

/* The index after the cached folio at @index, or 0 if there is none. */
static pgoff_t steady_cached_end(struct address_space *mapping, pgoff_t index)
{
	struct folio *folio = filemap_get_folio(mapping, index);

	if (IS_ERR_OR_NULL(folio))
		return 0;
	index = folio_next_index(folio);
	folio_put(folio);
	return index;
}

/*
 * Reads from @index towards @after, in folios of @order where they fit and can be had. Stops at
 * anything that is cached or where there is no memory, and returns the index there.
 */
static pgoff_t steady_read_run(struct file *file, pgoff_t index, pgoff_t after, unsigned int order,
			       gfp_t gfp)
{
	unsigned int least = steady_folio_order(file->f_mapping, 0);
	struct file_ra_state ra = { };
	DEFINE_READAHEAD(control, file, &ra, file->f_mapping, index);
	struct folio *folio;

	while (index < after) {
		bool fits = IS_ALIGNED(index, BIT(order)) && index + BIT(order) <= after;
		unsigned int chosen = fits ? order : least;

		if (!steady_add_folio(&control, chosen, gfp))
			index += BIT(chosen);
		else if (chosen > least)
			order = least;
		else
			break;
	}
	if (readahead_count(&control))
		file->f_mapping->a_ops->readahead(&control);

	/* What the file system has left is read when the program comes to it. */
	while ((folio = readahead_folio(&control)))
		folio_unlock(folio);
	return index;
}

/*
 * POSIX_FADV_WILLNEED would cut the range to the disk's read-ahead setting, and on XFS wait for
 * the inode lock, which a writer of a growing file can hold for long. This takes only the
 * invalidate lock, like a page fault, which keeps the blocks from being freed under the read.
 * page_cache_ra_unbounded() will not do: some kernels take that lock in it and others expect it
 * of the caller, and no header tells which.
 */
static void steady_read_uncached(struct file *file, pgoff_t index, pgoff_t after,
				 unsigned int order, gfp_t gfp)
{
	struct address_space *mapping = file->f_mapping;
	unsigned int nofs = memalloc_nofs_save();
	struct blk_plug plug;

	/* A block that is larger than a page has a folio of its own size. */
	index = round_down(index, BIT(steady_folio_order(mapping, 0)));
	order = steady_folio_order(mapping, order);

	filemap_invalidate_lock_shared(mapping);
	blk_start_plug(&plug);
	while (index < after) {
		pgoff_t next = steady_cached_end(mapping, index) ?:
			       steady_read_run(file, index, after, order, gfp);

		/* Another reader may have come first. If not, there is no memory. */
		index = next > index ? next : steady_cached_end(mapping, index) ?: after;
	}
	blk_finish_plug(&plug);
	filemap_invalidate_unlock_shared(mapping);
	memalloc_nofs_restore(nofs);
}

void steady_read_ahead(struct file *file, pgoff_t index, pgoff_t after, bool large)
{
	steady_read_uncached(file, index, after, large ? ilog2(STEADY_LARGE_PAGES) : 0,
			     readahead_gfp_mask(file->f_mapping));
	steady_await_refused_reads(file_inode(file)->i_sb);
}

void steady_read_missing(struct file *file, pgoff_t index, pgoff_t after)
{
	gfp_t gfp = mapping_gfp_mask(file->f_mapping) | __GFP_RETRY_MAYFAIL | __GFP_NOWARN;

	steady_read_uncached(file, index, after, 0, gfp);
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
	folio = steady_alloc_folio(gfp, AGAIN_ORDER);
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

	large = large && steady_folio_order(mapping, AGAIN_ORDER) == AGAIN_ORDER;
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
