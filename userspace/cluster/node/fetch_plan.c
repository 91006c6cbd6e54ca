// SPDX-License-Identifier: GPL-2.0
/*
 * Each piece is fetched a round before it plays. With no delay that time has passed for the
 * first, which then comes together with the second.
 */
#include "cluster/node/fetch_plan.h"
#include "lib/media/restore.h"
#include "shared/util/alloc.h"

/* Tracks are interleaved, so the first and the last unit need not be the outermost. */
#define EDGE_UNITS 1024

static const struct fragment *fragment_of(const struct fetch_plan *plan, const struct piece *piece)
{
	return &plan->head->fragments[piece->fragment];
}

uint64_t piece_offset(const struct fetch_plan *plan, const struct piece *piece)
{
	return plan->title->index->data_offset + fragment_of(plan, piece)->offset + piece->start;
}

uint64_t piece_column_offset(const struct fetch_plan *plan, const struct piece *piece)
{
	return fragment_of(plan, piece)->column_offset + piece->start;
}

unsigned int piece_column(const struct fetch_plan *plan, const struct piece *piece)
{
	return piece->fragment % plan->stripe->width;
}

static uint32_t fragment_at(const struct fetch_plan *plan, uint64_t offset)
{
	return head_fragment_at(plan->head, offset - MIN(offset, plan->title->index->data_offset));
}

/* From @start up to @end of a fragment, in whole blocks. */
static struct piece *add(struct fetch_plan *plan, uint32_t fragment, uint64_t start, uint64_t end,
			 int64_t plays_ns)
{
	const uint64_t bytes =
		MIN(roundup(end, HEAD_BLOCK_BYTES), plan->head->fragments[fragment].bytes) - start;
	struct piece *piece;

	if (powerof2(plan->count))
		plan->pieces =
			alloc_array(plan->pieces, 2 * plan->count + 1, sizeof(*plan->pieces));
	piece = &plan->pieces[plan->count++];
	*piece = (struct piece){ fragment, start, .due_ns = plays_ns - plan->stripe->round_ns };
	for (unsigned int level = 0; level < QUALITY_LEVELS; level++)
		piece->bytes[level] = bytes;
	return piece;
}

/* A header comes before the fragment's frames, and a trailer after them. */
static void shorten(const struct fetch_plan *plan, struct piece *piece)
{
	const struct steady_index *index = plan->title->index;
	const struct fragment *whole = fragment_of(plan, piece);
	const struct index_fragment *part =
		&index->fragments[steady_fragment_at(index, whole->offset + whole->bytes - 1)];

	while (!part->units && part->offset > whole->offset)
		part--;
	for (unsigned int level = 0; level < QUALITY_LEVELS; level++) {
		const uint64_t end = part->offset - whole->offset +
				     unit_selection_prefix(&plan->selection, part, level);

		piece->bytes[level] = MIN(roundup(MAX(end, 1), HEAD_BLOCK_BYTES), whole->bytes);
	}
}

/* Widens the fragments from @first to @last to those that some units from @number on lie in. */
static void cover(const struct fetch_plan *plan, uint64_t number, uint32_t *first, uint32_t *last)
{
	const uint64_t end = MIN(number + EDGE_UNITS, plan->selection.end_unit);
	struct index_walk walk = { plan->title->index, .number = number };

	while (walk.number < end) {
		const struct steady_unit *unit = steady_index_next(&walk);

		if (!plan->selection.tracks[unit->track])
			continue;
		*first = MIN(*first, fragment_at(plan, unit->stored_offset));
		*last = MAX(*last, fragment_at(plan, unit->stored_offset + unit->span - 1));
	}
}

static void add_fragments(struct fetch_plan *plan, uint64_t offset)
{
	const struct unit_selection *selection = &plan->selection;
	const struct title *title = plan->title;
	uint32_t first = fragment_at(plan, offset), last = plan->head->nr_fragments - 1;

	if (selection->mode == SEND_FRAMES) {
		last = first;
		if (offset == selection->offset)
			cover(plan, selection->first_unit, &first, &last);
		cover(plan,
		      selection->end_unit -
			      MIN(selection->end_unit - selection->first_unit, EDGE_UNITS),
		      &(uint32_t){ 0 }, &last);
	}

	for (uint32_t i = first; i <= last; i++) {
		struct piece *piece;

		if (!plan->head->fragments[i].bytes)
			continue;
		piece = add(plan, i, 0, plan->head->fragments[i].bytes,
			    (i - first) * plan->stripe->round_ns);
		if (selection->mode == SEND_FRAMES && title->index->nr_fragments)
			shorten(plan, piece);
	}
}

/* Two key frames may share a block, which is then fetched with the first. */
static void add_keys(struct fetch_plan *plan)
{
	const struct unit_selection *selection = &plan->selection;
	const struct title *title = plan->title;
	struct key_walk keys = { { title->index, .number = selection->first_unit },
				 .selection = selection };
	const struct steady_unit *unit;
	int64_t plays_ns = 0;
	uint64_t done = 0;

	while ((unit = unit_selection_next_key(&keys))) {
		const uint64_t end = unit->stored_offset + unit->span - title->index->data_offset;

		plays_ns = MAX(plays_ns,
			       (unit->time_ns - selection->start_ns) / (int64_t)selection->speed);
		for (done = MAX(done, end - unit->span); done < MIN(end, plan->stripe->bytes);) {
			const uint32_t number = head_fragment_at(plan->head, done);
			const uint64_t base = plan->head->fragments[number].offset;
			const uint64_t start = (done - base) / HEAD_BLOCK_BYTES * HEAD_BLOCK_BYTES;

			done = base + start +
			       add(plan, number, start, end - base, plays_ns)->bytes[0];
		}
	}
}

struct fetch_plan fetch_plan_make(const char *name, struct title *title,
				  const struct unit_selection *selection, uint64_t offset)
{
	const struct striped_title *striped = container_of(title, struct striped_title, title);
	struct fetch_plan plan = { alloc_printf("%s", name), title_hold(title), &striped->stripe,
				   &striped->head, .selection = *selection };

	if (selection->mode == SEND_KEYS)
		add_keys(&plan);
	else
		add_fragments(&plan, offset);
	if (!plan.count)
		add(&plan, fragment_at(&plan, offset), 0, 1, 0);
	return plan;
}

void fetch_plan_free(struct fetch_plan *plan)
{
	title_put(plan->title);
	free(plan->pieces);
	free(plan->name);
}

size_t fetch_plan_find(const struct fetch_plan *plan, uint64_t offset)
{
	const size_t after = bisect(i, plan->count, piece_offset(plan, &plan->pieces[i]) > offset);
	const size_t found = MAX(after, 1) - 1;
	const struct piece *piece = &plan->pieces[found];

	return offset - piece_offset(plan, piece) < piece->bytes[0] ? found : plan->count;
}
