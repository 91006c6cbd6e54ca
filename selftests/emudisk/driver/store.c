// SPDX-License-Identifier: GPL-2.0
/*
 * The disk's data, in the guest's memory. Pages of zeros are not kept, so
 * gigabytes of filler cost nothing. A cached write changes the data at once,
 * and what it replaced is kept aside until it has reached the medium.
 *
 * While the disk borrows, it keeps the very pages that a program writes directly, which
 * that must then leave alone. So a hundred copies of a film take the memory of one.
 */
#include <linux/highmem.h>

#include "emudisk.h"

#define STORE_GFP	(GFP_ATOMIC | __GFP_NOWARN)
#define STALE_ZEROS	xa_mk_value(0)
#define BORROWED	XA_MARK_0

/* Emulation pays for each instruction, and this takes a third of memchr_inv()'s. */
static bool is_filler(const struct page *page, unsigned int offset, unsigned int bytes)
{
	const u64 *word = page_address(page) + offset;
	const u64 *end = word + bytes / sizeof(*word);

	if (page == ZERO_PAGE(0))
		return true;
	for (; word < end; word += 8)
		if (word[0] | word[1] | word[2] | word[3] | word[4] | word[5] | word[6] | word[7])
			return false;
	return true;
}

static void read_piece(struct emudisk *disk, u64 at, struct page *to, u32 offset, u32 bytes)
{
	struct page *stored = xa_load(&disk->pages, at >> PAGE_SHIFT);

	if (stored)
		memcpy_page(to, offset, stored, offset_in_page(at), bytes);
	else
		memzero_page(to, offset, bytes);
}

static void free_stale(struct page *stale)
{
	if (stale != STALE_ZEROS)
		__free_page(stale);
}

/* A page that is written whole lies in one segment, so it never settles in part. */
static int keep_stale(struct emudisk *disk, pgoff_t index, struct page *stored, bool whole)
{
	struct page *stale = STALE_ZEROS;

	if (!disk->write_cache || xa_load(&disk->stale, index))
		return 0;
	if (stored || !whole) {
		stale = alloc_page(STORE_GFP);
		if (!stale)
			return -ENOMEM;
		copy_highpage(stale, stored ?: ZERO_PAGE(0));
	}
	if (!xa_insert(&disk->stale, index, stale, STORE_GFP))
		return 0;
	free_stale(stale);
	return -ENOMEM;
}

/* Keeps the writer's own page, in place of any other. */
static int borrow_page(struct emudisk *disk, pgoff_t index, struct page *page)
{
	struct page *old = xa_store(&disk->pages, index, page, STORE_GFP);

	if (xa_is_err(old))
		return -ENOMEM;
	get_page(page);
	xa_set_mark(&disk->pages, index, BORROWED);
	if (old)
		put_page(old);
	return 0;
}

/* Returns a copy of a borrowed page, which has taken its place; or NULL. */
static struct page *own_page(struct emudisk *disk, pgoff_t index, struct page *borrowed)
{
	struct page *copy = alloc_page(STORE_GFP);

	if (!copy)
		return NULL;
	copy_highpage(copy, borrowed);
	xa_store(&disk->pages, index, copy, STORE_GFP);
	xa_clear_mark(&disk->pages, index, BORROWED);
	put_page(borrowed);
	return copy;
}

static int write_piece(struct emudisk *disk, u64 at, struct page *from, u32 offset, u32 bytes)
{
	struct page *stored = xa_load(&disk->pages, at >> PAGE_SHIFT);

	if (!stored && is_filler(from, offset, bytes))
		return 0;
	if (READ_ONCE(disk->borrows) && !disk->write_cache && bytes == PAGE_SIZE && PageAnon(from))
		return borrow_page(disk, at >> PAGE_SHIFT, from);
	if (stored && xa_get_mark(&disk->pages, at >> PAGE_SHIFT, BORROWED)) {
		stored = own_page(disk, at >> PAGE_SHIFT, stored);
		if (!stored)
			return -ENOMEM;
	}
	if (keep_stale(disk, at >> PAGE_SHIFT, stored, bytes == PAGE_SIZE))
		return -ENOMEM;
	if (!stored) {
		stored = alloc_page(bytes < PAGE_SIZE ? STORE_GFP | __GFP_ZERO : STORE_GFP);
		if (!stored)
			return -ENOMEM;
		if (xa_insert(&disk->pages, at >> PAGE_SHIFT, stored, STORE_GFP)) {
			__free_page(stored);
			return -ENOMEM;
		}
		disk->counters.stored_pages++;
	}
	memcpy_page(stored, offset_in_page(at), from, offset, bytes);
	return 0;
}

/* Returns BLK_STS_RESOURCE if a write has to be tried again when there is memory. */
blk_status_t emudisk_transfer(struct emudisk *disk, struct request *rq)
{
	u64 at = blk_rq_pos(rq) << SECTOR_SHIFT;
	struct req_iterator iter;
	struct bio_vec vec;

	lockdep_assert_held(&disk->lock);

	if (at < disk->bad_end && at + blk_rq_bytes(rq) > disk->bad_start)
		return BLK_STS_IOERR;

	rq_for_each_segment(vec, rq, iter) {
		for (u32 done = 0, bytes; done < vec.bv_len; done += bytes, at += bytes) {
			bytes = min_t(u32, vec.bv_len - done, PAGE_SIZE - offset_in_page(at));
			if (req_op(rq) == REQ_OP_READ)
				read_piece(disk, at, vec.bv_page, vec.bv_offset + done, bytes);
			else if (write_piece(disk, at, vec.bv_page, vec.bv_offset + done, bytes))
				return BLK_STS_RESOURCE;
		}
	}
	return BLK_STS_OK;
}

/* These bytes have reached the medium. */
void emudisk_settle(struct emudisk *disk, u64 start, u32 bytes)
{
	u64 end = start + bytes;
	unsigned long index;
	struct page *stale;

	xa_for_each_range(&disk->stale, index, stale, start >> PAGE_SHIFT,
			  (end - 1) >> PAGE_SHIFT) {
		u64 from = max_t(u64, start, index << PAGE_SHIFT);
		u32 part = min_t(u64, end, (index + 1) << PAGE_SHIFT) - from;
		struct page *stored = part < PAGE_SIZE ? xa_load(&disk->pages, index) : NULL;

		if (stored) {
			memcpy_page(stale, offset_in_page(from), stored, offset_in_page(from), part);
			if (memcmp(page_address(stale), page_address(stored), PAGE_SIZE))
				continue;
		}
		free_stale(xa_erase(&disk->stale, index));
	}
}

/* Goes back to what is on the medium. */
void emudisk_revert(struct emudisk *disk)
{
	unsigned long index;
	struct page *stale;

	xa_for_each(&disk->stale, index, stale) {
		struct page *stored = xa_load(&disk->pages, index);

		if (stored)
			copy_highpage(stored, stale == STALE_ZEROS ? ZERO_PAGE(0) : stale);
		free_stale(xa_erase(&disk->stale, index));
	}
}

void emudisk_erase(struct emudisk *disk)
{
	unsigned long index;
	struct page *page;

	xa_for_each(&disk->pages, index, page)
		put_page(page);
	xa_destroy(&disk->pages);
}
