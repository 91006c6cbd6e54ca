// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "shared/util/alloc.h"
#include "shared/util/util.h"
#include "shared/block/topology.h"

void layer_add(struct layer *layer, struct piece piece)
{
	if (piece.length && piece.part)
		*ARRAY_APPEND(layer->pieces, layer->count) = piece;
}

void layer_free(struct layer *layer)
{
	free(layer->pieces);
	*layer = (struct layer){ 0 };
}

/* To a whole sector. The product of two sizes does not fit in 64 bits. */
static uint64_t scale(uint64_t bytes, uint64_t numerator, uint64_t denominator)
{
	if (numerator == denominator)
		return bytes;
	if (bytes == denominator)
		return numerator;
	return (uint64_t)((double)bytes * (double)numerator / (double)denominator / SECTOR_BYTES +
			  0.5) *
	       SECTOR_BYTES;
}

struct piece piece_through(const struct piece *upper, const struct piece *lower)
{
	const uint64_t from = MAX(upper->offset, lower->start);
	const uint64_t to = MIN(upper->offset + upper->part, lower->start + lower->length);
	struct piece piece = { .device = lower->device };

	if (from >= to)
		return piece;
	piece.start = scale(from - upper->offset, upper->length, upper->part);
	piece.length = scale(to - upper->offset, upper->length, upper->part) - piece.start;
	piece.start += upper->start;
	piece.offset = lower->offset + scale(from - lower->start, lower->part, lower->length);
	piece.part = MAX(scale(to - from, lower->part, lower->length), SECTOR_BYTES);
	piece.part = MIN(piece.part, piece.length);
	return piece;
}
