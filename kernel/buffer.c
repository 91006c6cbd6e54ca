// SPDX-License-Identifier: GPL-2.0
/*
 * The buffer is the page cache. Beside a bulk writer, reclaim would take data
 * that was read ahead before the reader came to it, so we hold a reference on
 * each folio until then. That is all: the folios are not locked or hidden, and
 * truncation removes them from the file as ever.
 *
 * A folio that another cgroup has brought in is not held, since that cgroup could
 * then not keep to its limit. If it is reclaimed, it is read again for the stream.
 */
#include <linux/blkdev.h>
#include <linux/memcontrol.h>
#include <linux/pagemap.h>
#include <linux/pagevec.h>
#include <linux/sched/mm.h>
#include <linux/swap.h>

#include "buffer.h"
#include "model/cost.h"

/* A folio can be reclaimed between the end of its read and our taking hold of it. */
#define FILL_TRIES	3

/* A large folio is the size of a buffer's edge, so the one that the reader is in fits in that. */
#define LARGE_PAGES	DIV_ROUND_UP(STEADY_BUFFER_EDGE, PAGE_SIZE)

void steady_buffer_init(struct steady_buffer *buffer, atomic_long_t *total, struct mem_cgroup *memcg)
{
	xa_init_flags(&buffer->folios, XA_FLAGS_ACCOUNT);
	buffer->total = total;
	buffer->memcg = memcg;
}

static void steady_buffer_count(struct steady_buffer *buffer, long bytes)
{
	WRITE_ONCE(buffer->bytes, buffer->bytes + bytes);
	atomic_long_add(bytes, buffer->total);
}

/* A folio cannot be split while we hold it, so it has the size that was counted. */
static void steady_buffer_let_go(struct steady_buffer *buffer, struct folio *folio)
{
	steady_buffer_count(buffer, -folio_size(folio));
	folio_put(folio);
}

static bool steady_buffer_is_charged(const struct steady_buffer *buffer, struct folio *folio)
{
	bool charged = true;
#ifdef CONFIG_MEMCG
	struct mem_cgroup *payer;

	rcu_read_lock();
	payer = folio_memcg(folio);
	if (payer && buffer->memcg)
		charged = mem_cgroup_is_descendant(payer, buffer->memcg);
	rcu_read_unlock();
#endif
	return charged;
}

static bool steady_buffer_hold(struct steady_buffer *buffer, struct folio *folio)
{
	struct folio *old;

	if (!steady_buffer_is_charged(buffer, folio)) {
		folio_mark_accessed(folio);
		return true;
	}

	old = xa_store(&buffer->folios, folio->index, folio, GFP_NOFS | __GFP_NOWARN);
	if (xa_is_err(old))
		return false;

	folio_get(folio);
	steady_buffer_count(buffer, folio_size(folio));
	if (old)
		steady_buffer_let_go(buffer, old);
	return true;
}

/* Holds the folios from @index up to @last or the first gap, and returns the index after. */
static pgoff_t steady_buffer_hold_run(struct steady_buffer *buffer, struct address_space *mapping,
				      pgoff_t index, pgoff_t last)
{
	struct folio_batch batch;
	pgoff_t next = index;
	bool gap = false;

	folio_batch_init(&batch);
	while (!gap && index <= last && filemap_get_folios(mapping, &next, last, &batch)) {
		for (unsigned int i = 0; !gap && i < folio_batch_count(&batch); i++) {
			struct folio *folio = batch.folios[i];

			gap = folio->index > index || !steady_buffer_hold(buffer, folio);
			if (!gap)
				index = folio_next_index(folio);
		}
		folio_batch_release(&batch);
	}
	return index;
}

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
 * The same in large folios, which the core offers only at sizes of its own choosing.
 * Stops at anything that is cached, and returns the index there.
 */
static pgoff_t steady_read_folios(struct file *file, pgoff_t index, pgoff_t after)
{
	struct address_space *mapping = file->f_mapping;
	gfp_t gfp = readahead_gfp_mask(mapping);
	unsigned int nofs = memalloc_nofs_save();
	struct file_ra_state ra = { };
	DEFINE_READAHEAD(control, file, &ra, mapping, index);
	struct folio *folio;

	filemap_invalidate_lock_shared(mapping);
	for (; index + LARGE_PAGES <= after; index += LARGE_PAGES) {
		folio = filemap_alloc_folio(gfp, ilog2(LARGE_PAGES));
		if (!folio)
			break;
		if (filemap_add_folio(mapping, folio, index, gfp)) {
			folio_put(folio);
			break;
		}
		control._nr_pages += LARGE_PAGES;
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

static void steady_read(struct file *file, pgoff_t index, pgoff_t after, bool large)
{
	pgoff_t aligned = round_up(index, LARGE_PAGES);
	struct blk_plug plug;

	if (!large || aligned >= after || !mapping_large_folio_support(file->f_mapping)) {
		steady_read_pages(file, index, after);
		return;
	}

	blk_start_plug(&plug);
	steady_read_pages(file, index, aligned);
	steady_read_pages(file, steady_read_folios(file, aligned, after), after);
	blk_finish_plug(&plug);
}

u64 steady_buffer_fill(struct steady_buffer *buffer, struct file *file, u64 start, u64 end,
		       bool large)
{
	struct mem_cgroup *old_memcg = set_active_memcg(buffer->memcg);
	pgoff_t index = start >> PAGE_SHIFT, last = (end - 1) >> PAGE_SHIFT;

	for (unsigned int try = 0; try < FILL_TRIES && index <= last; try++) {
		steady_read(file, index, last + 1, large);
		index = steady_buffer_hold_run(buffer, file->f_mapping, index, last);
	}

	set_active_memcg(old_memcg);
	return index > last ? end : max_t(u64, start, (u64)index << PAGE_SHIFT);
}

void steady_buffer_drop(struct steady_buffer *buffer, u64 start, u64 end)
{
	pgoff_t after = end >> PAGE_SHIFT;
	struct folio *folio;
	unsigned long index;

	xa_for_each_start(&buffer->folios, index, folio, DIV_ROUND_UP_ULL(start, PAGE_SIZE)) {
		if (index + folio_nr_pages(folio) > after)
			break;
		steady_buffer_let_go(buffer, xa_erase(&buffer->folios, index));
		cond_resched();
	}
}

void steady_buffer_trim(struct steady_buffer *buffer, u64 start, u64 end)
{
	pgoff_t first = start >> PAGE_SHIFT, after = DIV_ROUND_UP_ULL(end, PAGE_SIZE);
	struct folio *folio;
	unsigned long index;

	xa_for_each(&buffer->folios, index, folio) {
		if (index >= first || index + folio_nr_pages(folio) >= first + LARGE_PAGES)
			break;
		steady_buffer_let_go(buffer, xa_erase(&buffer->folios, index));
		cond_resched();
	}
	xa_for_each_start(&buffer->folios, index, folio, after) {
		steady_buffer_let_go(buffer, xa_erase(&buffer->folios, index));
		cond_resched();
	}
}
