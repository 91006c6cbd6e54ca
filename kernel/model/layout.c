// SPDX-License-Identifier: GPL-2.0
/*
 * The layout: a file's extent map, reduced to its worst windows.
 */
#include "layout.h"

/* No seek counts as longer, so that sums of distances stay within 64 bits. */
#define DISTANCE_MAX	(1ULL << 46)
#define REPEATS_MAX	(1ULL << 16)

/* The older files of a series count for half, each time that one of these is passed. */
#define SERIES_BYTES_MAX	(1ULL << 28)
#define SERIES_BREAKS_MAX	256

/* A drive reads on over a gap of this size, in less time than a seek would take. */
#define LOOK_AHEAD_BYTES	(1ULL << 17)

static __u64 level_bytes(unsigned int level)
{
	return 1ULL << (STEADY_LAYOUT_SHIFT + level);
}

/* The seek that leads to fragment @i from the one before it. */
static __u64 break_distance(const struct steady_fragment *fragments, __u32 i)
{
	__u64 from = fragments[i - 1].offset + fragments[i - 1].length;
	__u64 to = fragments[i].offset;

	return steady_min(steady_max(from, to) - steady_min(from, to), DISTANCE_MAX);
}

static struct steady_breaks worst_window(const struct steady_fragment *fragments, __u32 count,
					 __u64 bytes)
{
	struct steady_breaks worst = { 0 };
	__u64 distance = 0;

	for (__u32 tail = 1, head = 1; head < count; head++) {
		distance += break_distance(fragments, head);
		while (fragments[head].position - fragments[tail].position >= bytes)
			distance -= break_distance(fragments, tail++);

		worst.count = steady_max(worst.count, head - tail + 1);
		worst.distance = steady_max(worst.distance, distance);
	}
	return worst;
}

void steady_layout_init(struct steady_layout *layout, const struct steady_fragment *fragments,
			__u32 count, bool growing)
{
	layout->growing = growing || !count;
	layout->stripe = (struct steady_stripe){ 0 };
	layout->first = count ? fragments[0].offset : 0;
	layout->last = layout->first;

	for (__u32 i = 0; i < count; i++) {
		layout->first = steady_min(layout->first, fragments[i].offset);
		layout->last = steady_max(layout->last,
					  fragments[i].offset + fragments[i].length - 1);
	}
	for (unsigned int level = 0; level < STEADY_LAYOUT_LEVELS; level++)
		layout->worst[level] = worst_window(fragments, count, level_bytes(level));
}

void steady_layout_append(struct steady_layout *layout, struct steady_series_layout *series,
			  const struct steady_layout *next, __u64 bytes)
{
	const struct steady_breaks *inner = &next->worst[STEADY_LAYOUT_LEVELS - 1];
	__u64 from = series->end ?: layout->last;
	__u64 distance = steady_max(from, next->first) - steady_min(from, next->first);

	if (series->bytes > SERIES_BYTES_MAX || series->breaks.count > SERIES_BREAKS_MAX) {
		series->bytes /= 2;
		series->breaks.count /= 2;
		series->breaks.distance /= 2;
	}
	series->end = next->last;
	series->bytes += steady_max(bytes, level_bytes(0) / 4);
	series->breaks.count += inner->count + (next->first < from || distance > LOOK_AHEAD_BYTES);
	series->breaks.distance =
		steady_min(series->breaks.distance + steady_min(inner->distance, DISTANCE_MAX) +
				   steady_min(distance, DISTANCE_MAX),
			   DISTANCE_MAX);

	layout->first = steady_min(layout->first, next->first);
	layout->last = steady_max(layout->last, next->last);
	layout->growing |= next->growing;
	for (unsigned int level = 0; level < STEADY_LAYOUT_LEVELS; level++) {
		__u64 count = steady_div(series->breaks.count * level_bytes(level) +
					 series->bytes / 2, series->bytes);
		__u64 each = steady_div(series->breaks.distance, series->breaks.count ?: 1);

		/* Even the smallest window may lie across the end of a file. */
		count = steady_min(steady_max(count, !!series->breaks.count), REPEATS_MAX);
		layout->worst[level] = (struct steady_breaks){ count, count * each };
	}
}

/* The smallest level whose window holds @bytes, or the top one. */
static unsigned int level_above(__u64 bytes)
{
	unsigned int level = 0;

	while (level + 1 < STEADY_LAYOUT_LEVELS && level_bytes(level) < bytes)
		level++;
	return level;
}

struct steady_breaks steady_layout_breaks(const struct steady_layout *layout, __u64 bytes)
{
	unsigned int level = level_above(bytes);
	struct steady_breaks bound = layout->worst[level];
	struct steady_breaks sum = { 0 };

	if (bytes > level_bytes(level)) {
		__u64 repeats = steady_min(steady_div(bytes, level_bytes(level)) + 1, REPEATS_MAX);

		bound.count *= repeats;
		bound.distance = steady_min(bound.distance, DISTANCE_MAX) * repeats;
		return bound;
	}

	/*
	 * Rounding up to a level may double the window. Cutting it into a half
	 * of that level and a rest gives a second bound, often a closer one.
	 */
	while (level) {
		struct steady_breaks half = layout->worst[level - 1];

		bytes -= level_bytes(level - 1);
		level = level_above(bytes);
		sum.count += half.count;
		sum.distance = steady_min(sum.distance + half.distance, bound.distance);

		bound.count = steady_min(bound.count, sum.count + layout->worst[level].count);
		bound.distance = steady_min(bound.distance,
					    sum.distance + layout->worst[level].distance);
	}
	return bound;
}
