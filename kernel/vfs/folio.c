// SPDX-License-Identifier: GPL-2.0
/*
 * Where a reader of a mapping has got to.
 *
 * Its reads of cached data make no call and leave nothing in the open file. But the
 * first touch of a page maps it, along with its neighbours, and a folio counts its
 * mappings. So the reader is at the last mapped folio of what was read ahead.
 */
#include <linux/pagemap.h>
#include <linux/sizes.h>

#include "vfs/folio.h"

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

bool steady_mapped_last(struct address_space *mapping, u64 start, u64 end, u64 *offset)
{
	u64 stride = max_t(u64, STRIDE_BYTES, div_u64(end - start, SAMPLES_MAX));

	while (end > start) {
		end -= min(stride, end - start);
		if (steady_is_mapped(mapping, end)) {
			*offset = end;
			return true;
		}
	}
	return false;
}
