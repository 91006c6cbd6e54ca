// SPDX-License-Identifier: GPL-2.0
/*
 * The buffer is the page cache. Beside a bulk writer, reclaim would take data
 * that was read ahead before the reader came to it, so we hold a reference on
 * each folio until then. That is all: the folios are not locked or hidden, and
 * truncation removes them from the file as ever.
 *
 * Two kinds of folio are only borrowed: not held, but looked for in each cycle and read again.
 * One has been brought in by another cgroup, which could then not keep to its limit. The other
 * lies in memory that must stay movable, for CMA or to be unplugged, and a reference would
 * keep it from being migrated. We allocate none there.
 */
#include <linux/memcontrol.h>
#include <linux/sched/mm.h>
#include <linux/swap.h>

#include "compat/memory.h"
#include "vfs/api.h"
#include "vfs/read_pages.h"

/* A folio can be reclaimed between the end of its read and our taking hold of it. */
#define FILL_RETRIES	2

void steady_buffer_init(struct steady_buffer *buffer, atomic_long_t *total,
			struct mem_cgroup *memcg)
{
	mutex_init(&buffer->mutex);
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

static bool steady_buffer_hold(struct steady_buffer *buffer, struct folio *folio, pgoff_t base)
{
	struct folio *old;

	if (!steady_buffer_is_charged(buffer, folio) || !steady_folio_is_pinnable(folio)) {
		folio_mark_accessed(folio);
		buffer->has_borrowed = true;
		return true;
	}

	old = xa_store(&buffer->folios, base + folio->index, folio,
		       GFP_NOFS | __GFP_NORETRY | __GFP_NOWARN);
	if (xa_is_err(old))
		return false;

	folio_get(folio);
	steady_buffer_count(buffer, folio_size(folio));
	if (old)
		steady_buffer_let_go(buffer, old);
	return true;
}

static bool steady_folio_is_fit(struct folio *folio)
{
	return !steady_read_has_failed(folio) && steady_folio_is_pinnable(folio);
}

/*
 * Holds the folios from @index up to @last or the first gap, and returns the index after.
 * If it is @strict, a folio that had better be read again is a gap too.
 */
static pgoff_t steady_buffer_hold_run(struct steady_buffer *buffer,
				      const struct steady_source *source, pgoff_t index,
				      pgoff_t last, bool strict)
{
	struct address_space *mapping = source->file->f_mapping;
	struct folio_batch batch;
	pgoff_t next = index;
	bool gap = false;

	mutex_lock(&buffer->mutex);
	folio_batch_init(&batch);
	while (!gap && index <= last && filemap_get_folios(mapping, &next, last, &batch)) {
		for (unsigned int i = 0; !gap && i < folio_batch_count(&batch); i++) {
			struct folio *folio = batch.folios[i];

			gap = folio->index > index || (strict && !steady_folio_is_fit(folio)) ||
			      !steady_buffer_hold(buffer, folio, source->base >> PAGE_SHIFT);
			if (!gap)
				index = folio_next_index(folio);
		}
		folio_batch_release(&batch);
	}
	mutex_unlock(&buffer->mutex);
	return index;
}

/* Drops the cached folios that could not be held, unless they are dirty or in use. */
static void steady_evict_movable(struct address_space *mapping, pgoff_t index, pgoff_t last)
{
	while (index <= last) {
		struct folio *folio = filemap_get_folio(mapping, index);
		pgoff_t first;
		bool evict;

		if (IS_ERR_OR_NULL(folio)) {
			index++;
			continue;
		}
		evict = !steady_folio_is_pinnable(folio);
		first = folio->index;
		index = folio_next_index(folio);
		folio_put(folio);
		if (evict)
			invalidate_mapping_pages(mapping, first, index - 1);
	}
}

u64 steady_buffer_fill(struct steady_buffer *buffer, const struct steady_source *source, u64 start,
		       u64 end, bool large)
{
	struct mem_cgroup *old_memcg = set_active_memcg(buffer->memcg);
	pgoff_t base = source->base >> PAGE_SHIFT;
	pgoff_t index = (start >> PAGE_SHIFT) - base, last = ((end - 1) >> PAGE_SHIFT) - base;
	struct file *file = source->file;
	unsigned int pin = memalloc_pin_save();

	WRITE_ONCE(buffer->unchecked, min(buffer->unchecked, base + index));
	steady_read_ahead(file, index, last + 1, large);
	index = steady_buffer_hold_run(buffer, source, index, last, true);

	for (unsigned int retry = 0; retry < FILL_RETRIES && index <= last; retry++) {
		steady_evict_movable(file->f_mapping, index, last);
		steady_read_missing(file, index, last + 1);

		/* A bad sector fails the whole of its folio. */
		steady_read_again(file, index, last + 1, !buffer->had_error);
		buffer->retried = max(buffer->retried, base + last + 1);
		index = steady_buffer_hold_run(buffer, source, index, last, false);
	}
	memalloc_pin_restore(pin);
	set_active_memcg(old_memcg);

	return index > last ? end : max_t(u64, start, (u64)(base + index) << PAGE_SHIFT);
}

u64 steady_buffer_check(struct steady_buffer *buffer)
{
	pgoff_t unchecked = buffer->unchecked;
	u64 failed = U64_MAX;
	struct folio *folio;
	unsigned long index;

	mutex_lock(&buffer->mutex);
	xa_for_each_start(&buffer->folios, index, folio, unchecked) {
		unchecked = index;
		if (steady_read_has_failed(folio) && folio->mapping && index >= buffer->retried) {
			failed = (u64)index << PAGE_SHIFT;
			buffer->had_error = true;
			break;
		}
		if (!folio_test_uptodate(folio) && folio_test_locked(folio))
			break;
		unchecked = index + folio_nr_pages(folio);
	}
	mutex_unlock(&buffer->mutex);

	WRITE_ONCE(buffer->unchecked, unchecked);
	if (buffer->retried && unchecked >= buffer->retried) {
		buffer->retried = 0;
		buffer->had_error = failed != U64_MAX;
	}
	return failed;
}

u64 steady_buffer_find_lost(struct steady_buffer *buffer, const struct steady_source *source,
			    u64 start, u64 end)
{
	pgoff_t index = start >> PAGE_SHIFT, after = DIV_ROUND_UP_ULL(end, PAGE_SIZE);
	pgoff_t base = source->base >> PAGE_SHIFT;

	while (index < after) {
		struct folio *folio = filemap_get_folio(source->file->f_mapping, index - base);

		if (IS_ERR_OR_NULL(folio))
			return (u64)index << PAGE_SHIFT;
		buffer->has_borrowed |= !xa_load(&buffer->folios, base + folio->index);
		index = base + folio_next_index(folio);
		folio_put(folio);
		cond_resched();
	}
	return U64_MAX;
}

void steady_buffer_drop(struct steady_buffer *buffer, u64 start, u64 end)
{
	pgoff_t after = end >> PAGE_SHIFT;
	struct folio *folio;
	unsigned long index;

	mutex_lock(&buffer->mutex);
	xa_for_each_start(&buffer->folios, index, folio, DIV_ROUND_UP_ULL(start, PAGE_SIZE)) {
		if (index + folio_nr_pages(folio) > after)
			break;
		steady_buffer_let_go(buffer, xa_erase(&buffer->folios, index));
		cond_resched();
	}
	mutex_unlock(&buffer->mutex);
}

static void steady_buffer_cut(struct steady_buffer *buffer, u64 end)
{
	struct folio *folio;
	unsigned long index;

	lockdep_assert_held(&buffer->mutex);

	xa_for_each_start(&buffer->folios, index, folio, DIV_ROUND_UP_ULL(end, PAGE_SIZE)) {
		steady_buffer_let_go(buffer, xa_erase(&buffer->folios, index));
		cond_resched();
	}
}

void steady_buffer_trim(struct steady_buffer *buffer, u64 start, u64 end)
{
	pgoff_t first = start >> PAGE_SHIFT;
	struct folio *folio;
	unsigned long index;

	mutex_lock(&buffer->mutex);
	xa_for_each(&buffer->folios, index, folio) {
		if (index >= first || index + folio_nr_pages(folio) >= first + STEADY_LARGE_PAGES)
			break;
		steady_buffer_let_go(buffer, xa_erase(&buffer->folios, index));
		cond_resched();
	}
	steady_buffer_cut(buffer, end);
	mutex_unlock(&buffer->mutex);
}

void steady_buffer_try_cut(struct steady_buffer *buffer, u64 end)
{
	/* The worker may itself be waiting for memory. */
	if (!mutex_trylock(&buffer->mutex))
		return;
	steady_buffer_cut(buffer, end);
	mutex_unlock(&buffer->mutex);
}
