/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_VFS_BIO_H
#define STEADY_VFS_BIO_H

#include "core/request.h"

/**
 * struct steady_range - the part of a file that a request reads
 * @mapping: only to be compared; NULL if it is not a read into the page cache
 * @start: its first byte
 * @end: the byte after its last
 */
struct steady_range {
	const struct address_space *mapping;
	u64 start;
	u64 end;
};

struct steady_range steady_rq_range(struct request *rq);

/* Whether @bio writes pages of the page cache back. */
bool steady_bio_is_writeback(struct bio *bio);

/* The rest that take a bio need it to have data. */

/* The page cache that @bio writes back, or NULL. It is only to be compared. */
const struct address_space *steady_bio_written_mapping(struct bio *bio);

/* Whether it writes from the kernel's own memory, as XFS does its metadata. */
bool steady_bio_has_kernel_pages(struct bio *bio);

/* The device whose cache it writes from, as ext4 does its metadata; or NULL. Needs RCU. */
struct block_device *steady_bio_device_cache(struct bio *bio);

/* Whether IO of @opf from the current task is a journal's, or something a journal waits for. */
bool steady_io_is_journal(blk_opf_t opf);

/* Whether the current task is inside a transaction, and would hold a commit up by sleeping. */
static inline bool steady_in_transaction(void)
{
	return current->journal_info;
}

#endif
