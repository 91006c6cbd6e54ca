/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_MODEL_RANGE_MAP_H
#define STEADY_MODEL_RANGE_MAP_H

#include "layout.h"

/**
 * struct steady_range_map - the runs of a file that a stream reads; all zero for the whole file
 * @runs: by rising position, each with its offset in the file
 * @count: how many there are
 */
struct steady_range_map {
	struct steady_fragment *runs;
	__u32 count;
};

/* The bytes of the runs that lie before @offset. */
__u64 steady_range_map_position(const struct steady_range_map *ranges, __u64 offset);

/* What is left of the run that holds @position. Beyond the last, that has no length. */
struct steady_fragment steady_range_map_rest(const struct steady_range_map *ranges, __u64 position);

/* Where in the file @position is. */
static inline __u64 steady_range_map_offset(const struct steady_range_map *ranges, __u64 position)
{
	return steady_range_map_rest(ranges, position).offset;
}

/* From @position on, how far @ranges asks only for what @old had before its position @end. */
__u64 steady_range_map_overlap(const struct steady_range_map *ranges, __u64 position,
			       const struct steady_range_map *old, __u64 end);

/*
 * Cuts a file's @fragments down to the runs, and returns how many pieces that makes.
 * @pieces has room for as many as the fragments and the runs together.
 */
__u32 steady_range_map_apply(const struct steady_range_map *ranges,
			     const struct steady_fragment *fragments, __u32 count,
			     struct steady_fragment *pieces);

#endif
