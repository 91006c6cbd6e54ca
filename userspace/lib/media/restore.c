// SPDX-License-Identifier: LGPL-2.1-or-later
#include <string.h>

#include "lib/media/restore.h"

struct shuffle {
	const uint8_t *from;
	uint8_t *to;
	bool stores;
};

static void move(const struct shuffle *shuffle, uint64_t media, uint64_t stored, uint64_t size)
{
	memcpy(shuffle->to + (shuffle->stores ? stored : media),
	       shuffle->from + (shuffle->stores ? media : stored), size);
}

/* What lies between the units is stored after them all, in its own order. */
static void reorder(const struct steady_index *index, const struct index_fragment *fragment,
		    const struct shuffle *shuffle)
{
	struct index_walk walk = { .index = index, .number = fragment->first_unit };
	uint64_t rest = 0, done = 0;

	for (uint64_t i = 0; i < fragment->units; i++)
		rest += steady_index_next(&walk)->size;

	walk = (struct index_walk){ .index = index, .number = fragment->first_unit };
	for (uint64_t i = 0; i < fragment->units; i++) {
		const struct steady_unit *unit = steady_index_next(&walk);
		const uint64_t at = unit->offset - fragment->offset;

		move(shuffle, done, rest, at - done);
		move(shuffle, at, unit->stored_offset - index->data_offset - fragment->offset,
		     unit->size);
		rest += at - done;
		done = at + unit->size;
	}
	move(shuffle, done, rest, fragment->bytes - done);
}

void steady_fragment_restore(const struct steady_index *index,
			     const struct index_fragment *fragment, const uint8_t *stored,
			     uint8_t *media)
{
	reorder(index, fragment, &(struct shuffle){ stored, media, false });
}

void steady_fragment_store(const struct steady_index *index, const struct index_fragment *fragment,
			   const uint8_t *media, uint8_t *stored)
{
	reorder(index, fragment, &(struct shuffle){ media, stored, true });
}

uint32_t steady_fragment_at(const struct steady_index *index, uint64_t offset)
{
	uint32_t low = 0, high = index->nr_fragments;

	while (high - low > 1) {
		const uint32_t middle = (low + high) / 2;

		if (index->fragments[middle].offset <= offset)
			low = middle;
		else
			high = middle;
	}
	return low;
}

uint64_t steady_fragment_prefix(const struct index_fragment *fragment, uint32_t frames)
{
	if (frames >= fragment->frames)
		return fragment->bytes;
	if (frames <= fragment->base_frames)
		return fragment->base_bytes;
	return fragment->steps[frames - fragment->base_frames - 1];
}
