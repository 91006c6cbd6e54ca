// SPDX-License-Identifier: GPL-2.0
/*
 * A fragment runs from the first frame that is due in its round to the first of a later round.
 * The container's header goes with the first fragment, and its trailer with the last.
 */
#include "shared/util/alloc.h"
#include "shared/util/units.h"
#include "cluster/stripe/cut.h"

/* As far as import moves a layered title's cuts, to a key frame. */
#define SNAP_DIVISOR 4
/* Sound that lies further from its pictures than this and a round would never be at hand. */
#define SKEW_NS (3 * NSEC_PER_SEC)

struct cutter {
	struct head *head;
	int64_t round_ns, first_ns;
	/* Where the last fragment begins. */
	uint64_t offset;
	struct error_text *why;
};

static bool close_fragment(struct cutter *cutter, uint64_t end)
{
	struct head *head = cutter->head;

	if (head->nr_fragments == HEAD_FRAGMENTS_MAX)
		return error_set(cutter->why, "it lasts over %d rounds", HEAD_FRAGMENTS_MAX);
	if (end - cutter->offset > HEAD_FRAGMENT_BYTES_MAX)
		return error_set(cutter->why, "a round of it has over %s",
				 format_size(HEAD_FRAGMENT_BYTES_MAX).text);
	if (powerof2(head->nr_fragments))
		head->fragments = alloc_array(head->fragments, 2 * head->nr_fragments + 1,
					      sizeof(*head->fragments));
	head->fragments[head->nr_fragments++] =
		(struct fragment){ cutter->offset, .bytes = end - cutter->offset };
	cutter->offset = end;
	return true;
}

/* What lies from @offset on is due at @due_ns or later. */
static bool cut_at(struct cutter *cutter, uint64_t offset, int64_t due_ns)
{
	const int64_t round = (due_ns - cutter->first_ns) / cutter->round_ns;

	if (offset <= cutter->offset)
		return true;
	while (cutter->head->nr_fragments < round)
		if (!close_fragment(cutter, offset))
			return false;
	return true;
}

static bool cut_frames(struct cutter *cutter)
{
	struct index_walk walk = { .index = cutter->head->index };
	const struct steady_unit *unit;

	while ((unit = steady_index_next_frame(&walk)))
		if (!cut_at(cutter, unit->offset, unit->due_ns))
			return false;
	return true;
}

static bool cut_layers(struct cutter *cutter)
{
	const struct steady_index *index = cutter->head->index;

	for (uint32_t i = 0; i < index->nr_fragments; i++) {
		const struct index_fragment *fragment = &index->fragments[i];

		if (fragment->frames && !cut_at(cutter, fragment->offset,
						fragment->due_ns + cutter->round_ns / SNAP_DIVISOR))
			return false;
	}
	return true;
}

/* Sound may go on after the last picture. */
static bool check_sound(const struct cutter *cutter)
{
	const struct head *head = cutter->head;
	struct index_walk walk = { .index = head->index };
	const struct steady_unit *unit;

	while ((unit = steady_index_next(&walk))) {
		const int64_t stored_ns = head_fragment_at(head, unit->offset) * cutter->round_ns;
		const int64_t due_ns = MIN(MAX(unit->due_ns - cutter->first_ns, 0),
					   head->nr_fragments * cutter->round_ns);

		if (head->index->tracks[unit->track].kind == STEADY_MEDIA_AUDIO &&
		    llabs(due_ns - stored_ns) > SKEW_NS + 2 * cutter->round_ns)
			return error_set(cutter->why, "its sound is stored far from its pictures");
	}
	return true;
}

bool cut_rounds(struct head *head, int64_t round_ns, struct error_text *why)
{
	const struct steady_index *index = head->index;
	struct index_walk walk = { .index = index };
	struct cutter cutter = { head, round_ns, steady_index_next_frame(&walk)->due_ns,
				 .why = why };

	return (index->nr_fragments ? cut_layers : cut_frames)(&cutter) &&
	       close_fragment(&cutter, index->summary.media_bytes) && check_sound(&cutter);
}
