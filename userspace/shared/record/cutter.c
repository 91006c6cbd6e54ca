// SPDX-License-Identifier: GPL-2.0
#include "shared/record/mpegts.h"

/* A silence counts for no more than this, since no key frame can have come in it. */
#define SILENCE_NS NSEC_PER_SEC

static void restart_wait(struct cutter *cutter)
{
	cutter->waited_ns = 0;
	cutter->waited_bytes = 0;
}

/* A track that has ended, or shows no key frames, loses the lead until it shows one. */
static void count_wait(struct cutter *cutter, int64_t now_ns)
{
	cutter->waited_ns += MIN(now_ns - cutter->step_ns, SILENCE_NS);
	if (cutter->waited_ns < CUTTER_WAIT_NS && cutter->waited_bytes < CUTTER_WAIT_BYTES)
		return;
	cutter->tracks.lead = NULL;
	restart_wait(cutter);
}

/* The better of its two offsets, unless that is in a file already. */
static uint64_t offset_of(const struct cutter *cutter, struct entry entry)
{
	return entry.tables >= cutter->offset ? entry.tables : entry.frame;
}

/* Reads what is new in @data. If a cut @is_due, it stops at the first place for one. */
static bool find_cut(struct cutter *cutter, const uint8_t *data, size_t length, bool is_due,
		     uint64_t *cut)
{
	struct packets *packets = &cutter->packets;
	struct packet packet;
	struct entry entry;
	size_t seen;

	while ((seen = packets->offset - cutter->offset) < length &&
	       packets_next(packets, data + seen, length - seen, &packet)) {
		if (!tracks_take(&cutter->tracks, &packet, &entry))
			continue;
		*cut = offset_of(cutter, entry);
		if (is_due && *cut >= cutter->offset)
			return true;
		/* The next file was not ready, which is no fault of the track's. */
		if (!is_due)
			restart_wait(cutter);
	}

	/* Other formats have no place that is better than this one. */
	*cut = cutter->offset;
	return is_due && packets->is_searching && !cutter->tracks.lead;
}

/* Returns the offset up to which bytes can be written, of those before @end. */
static uint64_t hold_back(struct cutter *cutter, uint64_t end, int64_t now_ns)
{
	const uint64_t next = packets_boundary(&cutter->packets);
	uint64_t first = offset_of(cutter, tracks_pending(&cutter->tracks, next));

	if (first < cutter->offset)
		first = next;
	if (first < cutter->offset || first >= end)
		return end;

	if (first != cutter->held_offset) {
		cutter->held_offset = first;
		cutter->held_ns = now_ns;
	}
	if (now_ns - cutter->held_ns >= CUTTER_HOLD_NS || end - first >= CUTTER_HOLD_BYTES)
		return end;
	return first;
}

struct cutter_step cutter_step(struct cutter *cutter, const uint8_t *data, size_t length,
			       bool is_due, int64_t now_ns)
{
	uint64_t end = cutter->offset + length, cut;
	struct cutter_step step;

	if (is_due)
		count_wait(cutter, now_ns);
	step.cuts = find_cut(cutter, data, length, is_due, &cut);
	if (is_due)
		end = step.cuts ? cut : hold_back(cutter, end, now_ns);

	step.length = end - cutter->offset;
	cutter->offset = end;
	cutter->step_ns = now_ns;
	if (step.cuts)
		restart_wait(cutter);
	else if (is_due)
		cutter->waited_bytes += step.length;
	return step;
}
