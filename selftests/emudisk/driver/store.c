// SPDX-License-Identifier: GPL-2.0
/*
 * The disk's data, in the guest's memory. Pages of zeros are not kept, so
 * gigabytes of filler cost nothing.
 */
#include <linux/highmem.h>

#include "emudisk.h"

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

static int write_piece(struct emudisk *disk, u64 at, struct page *from, u32 offset, u32 bytes)
{
	const gfp_t gfp = GFP_ATOMIC | __GFP_NOWARN;
	struct page *stored = xa_load(&disk->pages, at >> PAGE_SHIFT);

	if (!stored) {
		if (is_filler(from, offset, bytes))
			return 0;
		stored = alloc_page(bytes < PAGE_SIZE ? gfp | __GFP_ZERO : gfp);
		if (!stored)
			return -ENOMEM;
		if (xa_insert(&disk->pages, at >> PAGE_SHIFT, stored, gfp)) {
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

void emudisk_erase(struct emudisk *disk)
{
	unsigned long index;
	struct page *page;

	xa_for_each(&disk->pages, index, page)
		__free_page(page);
	xa_destroy(&disk->pages);
}
