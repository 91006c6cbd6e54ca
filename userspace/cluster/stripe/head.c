// SPDX-License-Identifier: GPL-2.0
#include <endian.h>
#include <errno.h>
#include <zlib.h>

#include "shared/util/alloc.h"
#include "cluster/stripe/head.h"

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
	uint32_t low = 0, high = head->nr_fragments;

	while (high - low > 1) {
		const uint32_t middle = (low + high) / 2;

		if (head->fragments[middle].offset <= offset)
			low = middle;
		else
			high = middle;
	}
	return low;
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
