// SPDX-License-Identifier: GPL-2.0
/*
 * A stream that reads only some runs of its file.
 *
 * The rest of steady takes the runs, end to end, for the file: a position counts
 * only their bytes, and a gap between two is a break like any other. Positions become
 * offsets where pages are read and held, and offsets positions where the reader is seen.
 *
 *   offset     0    4    8    12   16
 *   file       [####|    |####|####]
 *   position   0    4    4    8    12
 */
#include "range_map.h"

/* The last run that begins at or before @at, or the first. */
static const struct steady_fragment *run_at(const struct steady_range_map *ranges, __u64 at,
					    bool is_offset)
{
	__u32 low = 0, high = ranges->count;

	while (high - low > 1) {
		__u32 middle = (low + high) / 2;
		const struct steady_fragment *run = &ranges->runs[middle];

		if ((is_offset ? run->offset : run->position) <= at)
			low = middle;
		else
			high = middle;
	}
	return &ranges->runs[low];
}

__u64 steady_range_map_position(const struct steady_range_map *ranges, __u64 offset)
{
	const struct steady_fragment *run;

	if (!ranges->count)
		return offset;

	run = run_at(ranges, offset, true);
	return run->position + steady_min(steady_excess(offset, run->offset), run->length);
}

struct steady_fragment steady_range_map_rest(const struct steady_range_map *ranges, __u64 position)
{
	const struct steady_fragment *run;
	__u64 done;

	if (!ranges->count)
		return (struct steady_fragment){ position, position, ~0ULL - position };

	run = run_at(ranges, position, false);
	done = steady_min(position - run->position, run->length);
	return (struct steady_fragment){ position, run->offset + done, run->length - done };
}

__u64 steady_range_map_overlap(const struct steady_range_map *ranges, __u64 position,
			       const struct steady_range_map *old, __u64 end)
{
	for (;;) {
		struct steady_fragment wanted = steady_range_map_rest(ranges, position);
		struct steady_fragment had =
			steady_range_map_rest(old, steady_range_map_position(old, wanted.offset));
		__u64 bytes = steady_min(steady_min(wanted.length, had.length),
					 steady_excess(end, had.position));

		if (!bytes || had.offset != wanted.offset)
			return position;
		position += bytes;
	}
}

__u32 steady_range_map_apply(const struct steady_range_map *ranges,
			     const struct steady_fragment *fragments, __u32 count,
			     struct steady_fragment *pieces)
{
	__u32 made = 0;

	for (__u32 i = 0, j = 0; i < count && j < ranges->count;) {
		const struct steady_fragment *fragment = &fragments[i], *run = &ranges->runs[j];
		__u64 start = steady_max(fragment->position, run->offset);
		__u64 end = steady_min(fragment->position + fragment->length,
				       run->offset + run->length);

		if (start < end)
			pieces[made++] = (struct steady_fragment){
				.position = run->position + (start - run->offset),
				.offset = fragment->offset + (start - fragment->position),
				.length = end - start,
			};
		if (end == run->offset + run->length)
			j++;
		else
			i++;
	}
	return made;
}
