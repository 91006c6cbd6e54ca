// SPDX-License-Identifier: GPL-2.0
/*
 * Each piece is fetched a round before it plays. With no delay that time has passed for the
 * first, which then comes together with the second.
 */
#include "shared/util/alloc.h"
#include "lib/media/restore.h"
#include "cluster/node/itinerary.h"

/* Tracks are interleaved, so the first and the last unit need not be the outermost. */
#define EDGE_UNITS 1024

static const struct fragment *fragment_of(const struct itinerary *itinerary,
					  const struct piece *piece)
{
	return &itinerary->head->fragments[piece->fragment];
}

uint64_t piece_offset(const struct itinerary *itinerary, const struct piece *piece)
{
	return itinerary->title->index->data_offset + fragment_of(itinerary, piece)->offset +
	       piece->start;
}

uint64_t piece_column_offset(const struct itinerary *itinerary, const struct piece *piece)
{
	return fragment_of(itinerary, piece)->column_offset + piece->start;
}

unsigned int piece_column(const struct itinerary *itinerary, const struct piece *piece)
{
	return piece->fragment % itinerary->stripe->width;
}

static uint32_t fragment_at(const struct itinerary *itinerary, uint64_t offset)
{
	return head_fragment_at(itinerary->head,
				offset - MIN(offset, itinerary->title->index->data_offset));
}

/* From @start up to @end of a fragment, in whole blocks. */
static struct piece *add(struct itinerary *itinerary, uint32_t fragment, uint64_t start,
			 uint64_t end, int64_t plays_ns)
{
	const uint64_t bytes =
		MIN(roundup(end, HEAD_BLOCK_BYTES), itinerary->head->fragments[fragment].bytes) -
		start;
	struct piece *piece;

	if (powerof2(itinerary->count))
		itinerary->pieces = alloc_array(itinerary->pieces, 2 * itinerary->count + 1,
						sizeof(*itinerary->pieces));
	piece = &itinerary->pieces[itinerary->count++];
	*piece =
		(struct piece){ fragment, start, .due_ns = plays_ns - itinerary->stripe->round_ns };
	for (unsigned int level = 0; level < COURSE_LEVELS; level++)
		piece->bytes[level] = bytes;
	return piece;
}

/* A header comes before the fragment's frames, and a trailer after them. */
static void shorten(const struct itinerary *itinerary, struct piece *piece)
{
	const struct steady_index *index = itinerary->title->index;
	const struct fragment *whole = fragment_of(itinerary, piece);
	const struct index_fragment *part =
		&index->fragments[steady_fragment_at(index, whole->offset + whole->bytes - 1)];

	while (!part->units && part->offset > whole->offset)
		part--;
	for (unsigned int level = 0; level < COURSE_LEVELS; level++) {
		const uint64_t end = part->offset - whole->offset +
				     course_prefix(&itinerary->course, part, level);

		piece->bytes[level] = MIN(roundup(MAX(end, 1), HEAD_BLOCK_BYTES), whole->bytes);
	}
}

/* Widens the fragments from @first to @last to those that some units from @number on lie in. */
static void cover(const struct itinerary *itinerary, uint64_t number, uint32_t *first,
		  uint32_t *last)
{
	const uint64_t end = MIN(number + EDGE_UNITS, itinerary->course.end_unit);
	struct index_walk walk = { itinerary->title->index, .number = number };

	while (walk.number < end) {
		const struct steady_unit *unit = steady_index_next(&walk);

		if (!itinerary->course.tracks[unit->track])
			continue;
		*first = MIN(*first, fragment_at(itinerary, unit->stored_offset));
		*last = MAX(*last, fragment_at(itinerary, unit->stored_offset + unit->span - 1));
	}
}

static void add_fragments(struct itinerary *itinerary, uint64_t offset)
{
	const struct course *course = &itinerary->course;
	const struct title *title = itinerary->title;
	uint32_t first = fragment_at(itinerary, offset), last = itinerary->head->nr_fragments - 1;

	if (course->way == WAY_FRAMES) {
		last = first;
		if (offset == course->offset)
			cover(itinerary, course->first_unit, &first, &last);
		cover(itinerary,
		      course->end_unit - MIN(course->end_unit - course->first_unit, EDGE_UNITS),
		      &(uint32_t){ 0 }, &last);
	}

	for (uint32_t i = first; i <= last; i++) {
		struct piece *piece;

		if (!itinerary->head->fragments[i].bytes)
			continue;
		piece = add(itinerary, i, 0, itinerary->head->fragments[i].bytes,
			    (i - first) * itinerary->stripe->round_ns);
		if (course->way == WAY_FRAMES && title->index->nr_fragments)
			shorten(itinerary, piece);
	}
}

/* Two key frames may share a block, which is then fetched with the first. */
static void add_keys(struct itinerary *itinerary)
{
	const struct course *course = &itinerary->course;
	const struct title *title = itinerary->title;
	struct key_walk keys = { { title->index, .number = course->first_unit }, .course = course };
	const struct steady_unit *unit;
	int64_t plays_ns = 0;
	uint64_t done = 0;

	while ((unit = course_next_key(&keys))) {
		const uint64_t end = unit->stored_offset + unit->span - title->index->data_offset;

		plays_ns =
			MAX(plays_ns, (unit->time_ns - course->start_ns) / (int64_t)course->speed);
		for (done = MAX(done, end - unit->span);
		     done < MIN(end, itinerary->stripe->bytes);) {
			const uint32_t number = head_fragment_at(itinerary->head, done);
			const uint64_t base = itinerary->head->fragments[number].offset;
			const uint64_t start = (done - base) / HEAD_BLOCK_BYTES * HEAD_BLOCK_BYTES;

			done = base + start +
			       add(itinerary, number, start, end - base, plays_ns)->bytes[0];
		}
	}
}

struct itinerary itinerary_make(const char *name, struct title *title, const struct course *course,
				uint64_t offset)
{
	const struct striped_title *striped = container_of(title, struct striped_title, title);
	struct itinerary itinerary = { alloc_printf("%s", name), title_hold(title),
				       &striped->stripe, &striped->head, .course = *course };

	if (course->way == WAY_KEYS)
		add_keys(&itinerary);
	else
		add_fragments(&itinerary, offset);
	if (!itinerary.count)
		add(&itinerary, fragment_at(&itinerary, offset), 0, 1, 0);
	return itinerary;
}

void itinerary_free(struct itinerary *itinerary)
{
	title_put(itinerary->title);
	free(itinerary->pieces);
	free(itinerary->name);
}

size_t itinerary_find(const struct itinerary *itinerary, uint64_t offset)
{
	size_t low = 0, high = itinerary->count;
	const struct piece *piece;
	uint64_t within;

	while (high - low > 1) {
		const size_t middle = (low + high) / 2;

		if (piece_offset(itinerary, &itinerary->pieces[middle]) <= offset)
			low = middle;
		else
			high = middle;
	}
	piece = &itinerary->pieces[low];
	within = offset - piece_offset(itinerary, piece);
	return within < piece->bytes[0] ? low : itinerary->count;
}
