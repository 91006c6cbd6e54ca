/* SPDX-License-Identifier: GPL-2.0 */
/* What is needed to read a striped title: its fragments, their checksums, and its index. */
#ifndef STEADY_STRIPE_HEAD_H
#define STEADY_STRIPE_HEAD_H

#include "cluster/stripe/stripe.h"
#include "lib/media/index.h"

#define HEAD_BYTES_MAX (2 * INDEX_BYTES_MAX)
#define HEAD_FRAGMENTS_MAX STEADY_RUNS_MAX
#define HEAD_FRAGMENT_BYTES_MAX INDEX_FRAGMENT_BYTES_MAX

/* Each such part of a fragment has a checksum, so a prefix can be checked without the rest. */
#define HEAD_BLOCK_BYTES (32 * KIB)

/* Fragments begin at multiples of this in their columns. */
#define PAGE_BYTES STEADY_RUN_ALIGN

/* A round in which no frame is due has one of no bytes. */
struct fragment {
	/* In the media, which is in the stored order if the title is layered; and in its column. */
	uint64_t offset, column_offset;
	uint32_t bytes, first_block;
};

struct head {
	/* It stays the caller's. */
	const struct steady_index *index;
	struct fragment *fragments;
	uint32_t *checksums;
	uint32_t nr_fragments, nr_blocks;
	uint64_t column_bytes[STRIPE_WIDTH_MAX];
};

/* Sets all but the checksums from the fragments' sizes. */
void head_arrange(struct head *head, unsigned int width);

/* Returns the stored form, and notes its size and checksum in @stripe. */
uint8_t *head_encode(const struct head *head, struct stripe *stripe);

/* The caller gets the index too. Free @head even if this fails. */
bool head_decode(struct head *head, const struct stripe *stripe, const uint8_t *bytes,
		 struct steady_index **index, struct error_text *why);
void head_free(struct head *head);

/* The fragment that holds @offset of the media, or the last. */
uint32_t head_fragment_at(const struct head *head, uint64_t offset);

/* @data is @size bytes of a fragment from @start on: whole blocks, or up to its end. */
void head_sum(struct head *head, const struct fragment *fragment, const uint8_t *data);
bool head_verify(const struct head *head, const struct fragment *fragment, uint32_t start,
		 const uint8_t *data, size_t size);

/* Gives @head, which has only its index, a fragment for each round. Comes with a reason if it fails. */
bool cut_rounds(struct head *head, int64_t round_ns, struct error_text *why);

#endif
