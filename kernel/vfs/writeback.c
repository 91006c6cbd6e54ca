// SPDX-License-Identifier: GPL-2.0
/*
 * Getting a file's data to the medium. We wait in ways that leave a write error where the
 * program's fsync() finds it.
 */
#include <linux/backing-dev.h>
#include <linux/buffer_head.h>
#include <linux/pagemap.h>
#include <linux/sizes.h>

#include "compat/memory.h"
#include "compat/vfs.h"
#include "vfs/api.h"

#define FOLIO_MAX_ORDER		get_order(SZ_2M)
#define WRITTEN_FOLIO_ORDER	get_order(SZ_128K)
/* The byte of an ext4 volume that has its first compatible features, and one of them. */
#define EXT4_FEATURES_OFFSET	(1024 + 0x5c)
#define EXT4_HAS_JOURNAL	0x4

struct steady_file_stamp steady_file_stamp(const struct file *file)
{
	return (struct steady_file_stamp){ inode_get_mtime(file_inode(file)),
					   steady_file_size(file) };
}

bool steady_file_is_dirty(const struct file *file)
{
	return mapping_tagged(file->f_mapping, PAGECACHE_TAG_DIRTY);
}

bool steady_file_has_other_direct_io(const struct file *file)
{
	struct inode *inode = file_inode(file);

	return atomic_read(&inode->i_dio_count) && atomic_read(&inode->i_writecount) > 1;
}

bool steady_file_is_being_flushed(const struct file *file)
{
	return inode_state_read_once(file_inode(file)) & I_SYNC;
}

bool steady_file_is_written_from_copies(const struct file *file)
{
	return steady_inode_uses_blk_crypto(file_inode(file));
}

void steady_file_limit_folios(struct file *file)
{
	steady_limit_folio_order(file->f_mapping, WRITTEN_FOLIO_ORDER);
}

/* A mapping dirties whole folios, which are as large as what is read ahead. */
u64 steady_file_mapped_write_bytes(const struct file *file)
{
	u64 pages = READ_ONCE(steady_file_sb(file)->s_bdi->ra_pages);
	unsigned int order = steady_folio_order(file->f_mapping, FOLIO_MAX_ORDER);

	if (!mapping_writably_mapped(file->f_mapping) || !order)
		return 0;
	return min(pages, BIT_ULL(order)) << PAGE_SHIFT;
}

/* Waits without their locks, which the program needs to go on filling them. */
static void steady_wait_for_redirtied(struct address_space *mapping, pgoff_t last)
{
	unsigned long index = 0;

	while (xa_find(&mapping->i_pages, &index, last, PAGECACHE_TAG_DIRTY)) {
		struct folio *folio = filemap_get_folio(mapping, index++);

		if (IS_ERR_OR_NULL(folio))
			continue;
		folio_wait_writeback(folio);
		index = folio_next_index(folio);
		folio_put(folio);
	}
}

/*
 * The flusher writes the page that the program is still filling, and that page can be sent again
 * only when the flusher's write has ended. Waiting for it there would break the run in two.
 */
void steady_write_behind(struct file *file, loff_t last)
{
	if (mapping_tagged(file->f_mapping, PAGECACHE_TAG_WRITEBACK)) {
		steady_flush_up_to(file->f_mapping, last);
		steady_wait_for_redirtied(file->f_mapping, last >> PAGE_SHIFT);
	}
	filemap_fdatawrite_range(file->f_mapping, 0, last);
}

void steady_write_all(struct file *file)
{
	filemap_fdatawrite(file->f_mapping);
	filemap_fdatawait_keep_errors(file->f_mapping);
}

void steady_write_wait(struct file *file, loff_t last)
{
	filemap_fdatawait_range_keep_errors(file->f_mapping, 0, last);
}

errseq_t steady_write_errors(struct file *file)
{
	return filemap_sample_wb_err(file->f_mapping);
}

bool steady_write_has_failed(struct file *file, errseq_t since)
{
	return filemap_check_wb_err(file->f_mapping, since);
}

/* ext4 keeps its superblock's buffer in memory. */
static bool steady_has_journal(struct super_block *sb)
{
	struct buffer_head *buffer;
	bool journal;

	if (!steady_is_ext4(sb))
		return true;

	buffer = sb_bread(sb, EXT4_FEATURES_OFFSET >> sb->s_blocksize_bits);
	journal = !buffer ||
		  (buffer->b_data[EXT4_FEATURES_OFFSET % sb->s_blocksize] & EXT4_HAS_JOURNAL);
	brelse(buffer);
	return journal;
}

int steady_commit_now(struct super_block *sb)
{
	int err = 0;

	/* Without a journal, ext4 leaves changed metadata in the device's cache. */
	if (!steady_has_journal(sb))
		err = sync_blockdev(sb->s_bdev);

	/* Unlike fsync(), this takes no inode's lock and consumes no file's error. */
	down_read(&sb->s_umount);
	err = sb->s_op->sync_fs(sb, 1) ?: err;
	up_read(&sb->s_umount);

	/* XFS flushes only with a log write, and does not tell whether there was one. */
	if (!err && steady_is_xfs(sb))
		err = blkdev_issue_flush(sb->s_bdev);
	return err;
}

struct backing_dev_info *steady_dirty_limit(struct backing_dev_info *bdi, u32 percent)
{
	if (!percent || (bdi->capabilities & BDI_CAP_STRICTLIMIT) ||
	    bdi_set_max_ratio(bdi, percent))
		return NULL;
	kref_get(&bdi->refcnt);
	bdi->capabilities |= BDI_CAP_STRICTLIMIT;
	return bdi;
}

void steady_dirty_unlimit(struct backing_dev_info *bdi)
{
	if (!bdi)
		return;
	bdi->capabilities &= ~BDI_CAP_STRICTLIMIT;
	bdi_set_max_ratio(bdi, 100);
	bdi_put(bdi);
}
