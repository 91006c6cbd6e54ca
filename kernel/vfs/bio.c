// SPDX-License-Identifier: GPL-2.0
/*
 * What a bio's pages, and the task that sends it, tell of its purpose. The block layer passes
 * down neither the file nor the reason, so these are read from the page cache and from @current.
 */
#include <linux/pagemap.h>
#include <linux/uaccess.h>

#include "vfs/api.h"

struct steady_range steady_rq_range(struct request *rq)
{
	struct steady_range range = { };
	struct folio *folio;
	struct bio_vec first;

	if (!steady_rq_is_read(rq) || !bio_has_data(rq->bio))
		return range;

	/* Direct IO into a mapping of the file names it too, but those folios are up to date. */
	first = bio_iovec(rq->bio);
	folio = page_folio(first.bv_page);
	if (folio_test_uptodate(folio) || !folio_test_locked(folio))
		return range;

	range.mapping = READ_ONCE(folio->mapping);
	range.start = folio_pos(folio) + folio_page_idx(folio, first.bv_page) * PAGE_SIZE +
		      first.bv_offset;
	range.end = range.start + blk_rq_bytes(rq);
	return range;
}

bool steady_bio_is_writeback(struct bio *bio)
{
	return bio_has_data(bio) && folio_test_writeback(page_folio(bio_page(bio)));
}

const struct address_space *steady_bio_written_mapping(struct bio *bio)
{
	struct folio *folio = page_folio(bio_page(bio));
	struct address_space *mapping = READ_ONCE(folio->mapping);
	const struct page *plaintext;

	if (folio_test_writeback(folio))
		return mapping;
	if (mapping || !folio_test_private(folio))
		return NULL;

	/*
	 * fscrypt writes from a page that points to the file's. Another owner's may point
	 * anywhere.
	 */
	plaintext = folio_get_private(folio);
	return get_kernel_nofault(mapping, &plaintext->mapping) ? NULL : mapping;
}

bool steady_bio_has_kernel_pages(struct bio *bio)
{
	struct folio *folio = page_folio(bio_page(bio));

	if (folio_test_slab(folio))
		return true;
	/* A resync has such pages too, but is not synchronous. */
	return !folio_test_anon(folio) && !folio_test_reserved(folio) &&
	       !READ_ONCE(folio->mapping) && op_is_sync(bio->bi_opf);
}

struct block_device *steady_bio_device_cache(struct bio *bio)
{
	struct folio *folio = page_folio(bio_page(bio));
	const struct address_space *mapping;

	if (folio_test_slab(folio) || folio_test_anon(folio) || folio_test_reserved(folio))
		return NULL;
	mapping = READ_ONCE(folio->mapping);
	return mapping && S_ISBLK(mapping->host->i_mode) ? I_BDEV(mapping->host) : NULL;
}

bool steady_io_is_journal(blk_opf_t opf)
{
	/* Older kernels do not mark the writes of ext4's journal. */
	if (op_is_write(opf))
		return (opf & REQ_META) ||
		       ((current->flags & PF_KTHREAD) && str_has_prefix(current->comm, "jbd2/"));

	/* A read inside a transaction holds the commit up. Those of a search do not. */
	return current->journal_info || ((opf & REQ_META) && (current->flags & PF_WQ_WORKER));
}
