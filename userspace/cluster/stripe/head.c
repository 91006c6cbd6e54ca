// SPDX-License-Identifier: GPL-2.0
#include <endian.h>
#include <errno.h>
#include <zlib.h>

#include "cluster/stripe/head.h"
#include "shared/util/alloc.h"
#include "shared/util/units.h"

#define MAGIC "\x89STRIPE\n"
#define VERSION 1

enum {
	WORD_VERSION,
	WORD_FRAGMENTS,
	WORD_BLOCKS,
	WORD_INDEX_BYTES,
	HEADER_WORDS
};

static size_t place_of(size_t word)
{
	return sizeof(MAGIC) - 1 + word * sizeof(uint32_t);
}

static void put_word(uint8_t *bytes, size_t word, uint32_t value)
{
	value = htole32(value);
	memcpy(bytes + place_of(word), &value, sizeof(value));
}

static uint32_t word_at(const uint8_t *bytes, size_t word)
{
	uint32_t value;

	memcpy(&value, bytes + place_of(word), sizeof(value));
	return le32toh(value);
}

void head_arrange(struct head *head, unsigned int width)
{
	uint64_t offset = 0;

	for (uint32_t i = 0; i < head->nr_fragments; i++) {
		struct fragment *fragment = &head->fragments[i];

		fragment->offset = offset;
		fragment->column_offset = head->column_bytes[i % width];
		fragment->first_block = head->nr_blocks;
		offset += fragment->bytes;
		head->column_bytes[i % width] += roundup(fragment->bytes, PAGE_BYTES);
		head->nr_blocks += howmany(fragment->bytes, HEAD_BLOCK_BYTES);
	}
}

uint8_t *head_encode(const struct head *head, struct stripe *stripe)
{
	const size_t index_bytes = head->index->summary.index_bytes;
	const size_t sums = HEADER_WORDS + head->nr_fragments, words = sums + head->nr_blocks;
	uint8_t *bytes = alloc_zeroed(place_of(words) + index_bytes);

	memcpy(bytes, MAGIC, place_of(0));
	put_word(bytes, WORD_VERSION, VERSION);
	put_word(bytes, WORD_FRAGMENTS, head->nr_fragments);
	put_word(bytes, WORD_BLOCKS, head->nr_blocks);
	put_word(bytes, WORD_INDEX_BYTES, index_bytes);
	for (uint32_t i = 0; i < head->nr_fragments; i++)
		put_word(bytes, HEADER_WORDS + i, head->fragments[i].bytes);
	for (uint32_t i = 0; i < head->nr_blocks; i++)
		put_word(bytes, sums + i, head->checksums[i]);
	memcpy(bytes + place_of(words), head->index->bytes, index_bytes);

	stripe->head_bytes = place_of(words) + index_bytes;
	stripe->head_crc = crc32(0, bytes, stripe->head_bytes);
	return bytes;
}

static bool take_fragments(struct head *head, const struct stripe *stripe, const uint8_t *bytes)
{
	const size_t count = word_at(bytes, WORD_FRAGMENTS), blocks = word_at(bytes, WORD_BLOCKS);
	uint64_t sum = 0;

	if (!count || count > HEAD_FRAGMENTS_MAX ||
	    place_of(HEADER_WORDS + count + blocks) + word_at(bytes, WORD_INDEX_BYTES) !=
		    stripe->head_bytes)
		return false;

	head->nr_fragments = count;
	head->fragments = alloc_array(NULL, count, sizeof(*head->fragments));
	for (size_t i = 0; i < count; i++) {
		head->fragments[i].bytes = word_at(bytes, HEADER_WORDS + i);
		if (head->fragments[i].bytes > HEAD_FRAGMENT_BYTES_MAX)
			return false;
		sum += head->fragments[i].bytes;
	}
	head_arrange(head, stripe->width);
	if (sum != stripe->bytes || head->nr_blocks != blocks)
		return false;

	head->checksums = alloc_array(NULL, blocks, sizeof(*head->checksums));
	for (size_t i = 0; i < blocks; i++)
		head->checksums[i] = word_at(bytes, HEADER_WORDS + count + i);
	return true;
}

bool head_decode(struct head *head, const struct stripe *stripe, const uint8_t *bytes,
		 struct steady_index **index, struct error_text *why)
{
	size_t size;
	int ret;

	*head = (struct head){ 0 };
	*index = NULL;
	if (stripe->head_bytes < place_of(HEADER_WORDS) ||
	    crc32(0, bytes, stripe->head_bytes) != stripe->head_crc ||
	    memcmp(bytes, MAGIC, place_of(0)) != 0)
		return error_set(why, "its head is damaged");
	if (word_at(bytes, WORD_VERSION) != VERSION)
		return error_set(why, "it is from a later version of steady");
	if (!take_fragments(head, stripe, bytes))
		return error_set(why, "its head does not agree with its layout");

	size = word_at(bytes, WORD_INDEX_BYTES);
	ret = steady_index_parse(
		memcpy(alloc_zeroed(size + 1), bytes + stripe->head_bytes - size, size), size,
		index);
	if (!ret && (*index)->summary.media_bytes == stripe->bytes) {
		head->index = *index;
		return true;
	}
	steady_index_free(*index);
	*index = NULL;
	return error_set(why, ret == -EPROTONOSUPPORT ? "it is from a later version of steady" :
							"its index is damaged");
}

void head_free(struct head *head)
{
	free(head->fragments);
	free(head->checksums);
	*head = (struct head){ 0 };
}

uint32_t head_fragment_at(const struct head *head, uint64_t offset)
{
	const size_t after = bisect(i, head->nr_fragments, head->fragments[i].offset > offset);

	return MAX(after, 1) - 1;
}

static uint32_t block_sum(const uint8_t *data, size_t at, size_t size)
{
	return crc32(0, data + at, MIN(size - at, HEAD_BLOCK_BYTES));
}

void head_sum(struct head *head, const struct fragment *fragment, const uint8_t *data)
{
	uint32_t *checksum = head->checksums + fragment->first_block;

	for (size_t at = 0; at < fragment->bytes; at += HEAD_BLOCK_BYTES)
		*checksum++ = block_sum(data, at, fragment->bytes);
}

bool head_verify(const struct head *head, const struct fragment *fragment, uint32_t start,
		 const uint8_t *data, size_t size)
{
	const uint32_t *checksum =
		head->checksums + fragment->first_block + start / HEAD_BLOCK_BYTES;

	for (size_t at = 0; at < size; at += HEAD_BLOCK_BYTES)
		if (*checksum++ != block_sum(data, at, size))
			return false;
	return true;
}

/*
 * A fragment runs from the first frame that is due in its round to the first of a later round.
 * The container's header goes with the first fragment, and its trailer with the last.
 */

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
	*ARRAY_APPEND(head->fragments, head->nr_fragments) =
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
