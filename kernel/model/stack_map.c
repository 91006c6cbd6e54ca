// SPDX-License-Identifier: GPL-2.0
/*
 * From where a file lies on a stacked device to where it lies on one of the disks.
 *
 * A stripe is not followed chunk by chunk. The disk's chunks of one fragment lie side
 * by side, so they are one fragment again, at a place that is right to within a chunk.
 */
#include "stack_map.h"

static __u64 span_end(const struct steady_span *span)
{
	return span->start + span->length;
}

/* In sectors, so that the product stays in range. */
static __u64 on_disk(const struct steady_span *span, __u64 offset)
{
	if (span->part == span->length)
		return span->offset + offset - span->start;
	return span->offset + (steady_scale((offset - span->start) >> 9, span->part >> 9,
					    steady_max(span->length >> 9, 1)) << 9);
}

/* The first span that ends after @offset, or the end of the list. */
static const struct steady_span *span_after(const struct steady_disk_spans *disk, __u64 offset)
{
	__u32 low = 0, high = disk->count;

	while (low < high) {
		__u32 middle = (low + high) / 2;

		if (span_end(&disk->spans[middle]) > offset)
			high = middle;
		else
			low = middle + 1;
	}
	return disk->spans + low;
}

/* Notes the spans that are copies of @span's range, and returns the one after them. */
static const struct steady_span *note_copies(struct steady_stripe *stripe,
					     const struct steady_disk_spans *disk,
					     const struct steady_span *span)
{
	const struct steady_span *end = disk->spans + disk->count, *copy;
	__u64 share = 0;

	for (copy = span; copy < end && copy->start == span->start; copy++)
		share += steady_scale(copy->part, STEADY_SHARE_WHOLE, copy->length) + 1;

	stripe->share = steady_max(stripe->share, steady_min(share, STEADY_SHARE_WHOLE));
	stripe->detours = steady_max(stripe->detours, (__u64)(copy - span - 1));
	return copy;
}

static __u32 project(struct steady_fragment *pieces, __u32 count, __u32 room,
		     struct steady_stripe *stripe, const struct steady_disk_spans *disk,
		     const struct steady_fragment *fragment)
{
	const struct steady_span *span = span_after(disk, fragment->offset);
	const struct steady_span *last = disk->spans + disk->count;
	__u64 end = fragment->offset + fragment->length;

	for (; span < last && span->start < end; span = note_copies(stripe, disk, span)) {
		__u64 from = steady_max(span->start, fragment->offset);
		__u64 offset = on_disk(span, from);
		__u64 length =
			steady_max(on_disk(span, steady_min(span_end(span), end)) - offset, 1);

		if (count && pieces[count - 1].offset + pieces[count - 1].length == offset)
			pieces[count - 1].length += length;
		else if (count < room)
			pieces[count++] = (struct steady_fragment){
				.position = fragment->position + from - fragment->offset,
				.offset = offset,
				.length = length,
			};
	}
	return count;
}

bool steady_map_onto_disk(struct steady_layout *layout, const struct steady_disk_spans *disk,
			  const struct steady_fragment *fragments, __u32 count, bool growing,
			  struct steady_fragment *scratch)
{
	struct steady_stripe stripe = { .grain = disk->grain };
	const struct steady_span *span = disk->spans;
	__u32 pieces = 0;

	for (__u32 i = 0; i < count; i++)
		pieces = project(scratch, pieces, count + disk->count, &stripe, disk,
				 &fragments[i]);

	growing |= !count;
	while (growing && span < disk->spans + disk->count)
		span = note_copies(&stripe, disk, span);

	/* Either copy may be read. */
	steady_layout_init(layout, scratch, pieces, growing || stripe.detours);
	layout->stripe = stripe;
	return pieces || growing;
}
