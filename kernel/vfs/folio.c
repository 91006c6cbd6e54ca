// SPDX-License-Identifier: GPL-2.0
/*
 * Looking at cached folios, to learn where a reader is and what it waits for.
 *
 * Through a mapping, its reads of cached data make no call and leave nothing in the open
 * file. But the first touch of a page maps it, along with its neighbours, and a folio counts
 * its mappings. So the reader is at the last mapped folio of what was read ahead.
 */
#include <linux/pagemap.h>
#include <linux/sizes.h>

#include "vfs/api.h"

/* What a fault maps at once, by default. */
#define STRIDE_BYTES	SZ_64K
#define SAMPLES_MAX	256

static bool steady_is_mapped(struct address_space *mapping, u64 offset)
{
	struct folio *folio = filemap_get_folio(mapping, offset >> PAGE_SHIFT);
	bool mapped;

	if (IS_ERR_OR_NULL(folio))
		return false;
	mapped = folio_mapped(folio);
	folio_put(folio);
	return mapped;
}

bool steady_mapped_last(struct file *file, u64 start, u64 end, u64 *offset)
{
	u64 stride = max_t(u64, STRIDE_BYTES, div_u64(end - start, SAMPLES_MAX));

	while (end > start) {
		end -= min(stride, end - start);
		if (steady_is_mapped(file->f_mapping, end)) {
			*offset = end;
			return true;
		}
	}
	return false;
}

u64 steady_pending_read_end(struct file *file, u64 offset)
{
	struct folio *folio = filemap_get_folio(file->f_mapping, offset >> PAGE_SHIFT);
	u64 end = 0;

	if (IS_ERR_OR_NULL(folio))
		return 0;
	if (folio_test_locked(folio) && !folio_test_uptodate(folio))
		end = folio_pos(folio) + folio_size(folio);
	folio_put(folio);
	return end;
}
