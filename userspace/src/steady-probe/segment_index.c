// SPDX-License-Identifier: GPL-2.0
/*
 * The "sidx" box of ISO/IEC 14496-12 lists the size and the length of each fragment. libavformat
 * keeps that list to itself, and cannot open a segment, whose header is in another file.
 */
#include <libavutil/intreadwrite.h>
#include <string.h>
#include <unistd.h>

#include "shared/util/util.h"
#include "src/steady-probe/timeline.h"

#define BOX_HEADER_BYTES 8
#define REFERENCE_BYTES 12
/* In a reference's size: it leads to another such box, and not to a fragment. */
#define IS_NESTED 0x80000000U

static void add_references(struct timeline *timeline, const uint8_t *body, size_t size)
{
	/* The version, the track and the time scale; two numbers that version 1 widens; a count. */
	const size_t scale_at = 8, start = size && *body ? 32 : 24;
	struct mark mark = { 0 };
	size_t count;
	double scale;

	if (size < start || !AV_RB32(body + scale_at))
		return;
	scale = AV_RB32(body + scale_at);
	count = MIN(AV_RB16(body + start - 2), (size - start) / REFERENCE_BYTES);
	timeline_add(timeline, mark);
	for (const uint8_t *reference = body + start; count--; reference += REFERENCE_BYTES) {
		mark.offset += AV_RB32(reference) & ~IS_NESTED;
		mark.time_s += AV_RB32(reference + 4) / scale;
		timeline_add(timeline, mark);
	}
}

void timeline_from_segment_index(struct timeline *timeline, int64_t size)
{
	static uint8_t head[SOURCE_BUFFER_BYTES];
	const ssize_t got = pread(STDIN_FILENO, head, sizeof(head), 0);

	for (int64_t at = 0, length; at + BOX_HEADER_BYTES <= got; at += length) {
		length = AV_RB32(head + at);
		if (length < BOX_HEADER_BYTES)
			return;
		if (memcmp(head + at + 4, "sidx", 4) != 0)
			continue;
		add_references(timeline, head + at + BOX_HEADER_BYTES,
			       MIN(length, got - at) - BOX_HEADER_BYTES);
		timeline_judge_table(timeline, size - at - length);
		return;
	}
}
