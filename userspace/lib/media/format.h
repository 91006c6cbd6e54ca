/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the writer and the reader of an index share. steady-formats(5) specifies the format. */
#ifndef STEADY_MEDIA_FORMAT_H
#define STEADY_MEDIA_FORMAT_H

#include <stddef.h>

#include "lib/media/index.h"

#define INDEX_MAGIC "\x89STEADY\n"
#define INDEX_VERSION 1

/* All of it is little-endian. */
struct index_header {
	char magic[8];
	uint32_t version;
	uint32_t index_bytes;
	uint64_t media_bytes;
	int64_t modified_ns;
};

#define INDEX_CHECKSUM_BYTES 4

/* A unit is told by how it differs from the last, but for the first of each block. */
#define INDEX_BLOCK_UNITS 256

/* A unit's first byte has its flags, and which differences follow. */
#define INDEX_UNIT_FLAGS 0x0f
enum index_field {
	FIELD_OFFSET,
	FIELD_DTS,
	FIELD_PTS,
	FIELD_DURATION,
	INDEX_FIELDS
};
#define INDEX_HAS(field) (0x10 << (field))

/* What the next unit is expected to have. The sums wrap. */
struct index_guess {
	uint64_t offset;
	uint64_t dts[INDEX_TRACKS_MAX];
	uint64_t duration[INDEX_TRACKS_MAX];
};

static inline void index_guess_after(struct index_guess *guess, const struct steady_unit *unit)
{
	guess->offset = unit->offset + unit->span;
	guess->duration[unit->track] = unit->duration;
	guess->dts[unit->track] = guess->duration[unit->track] + unit->dts;
}

/* The addresses of a track's numbers, in their stored order. */
#define INDEX_TRACK_NUMBERS(track)                                                             \
	{                                                                                      \
		&(track)->kind, &(track)->id, &(track)->tick_numerator,                        \
			&(track)->tick_denominator, &(track)->width, &(track)->height,         \
			&(track)->aspect_numerator, &(track)->aspect_denominator,              \
			&(track)->reorder_frames, &(track)->sample_rate, &(track)->channels,   \
			&(track)->sample_bits, &(track)->block_bytes, &(track)->frame_samples, \
			&(track)->padding_samples                                              \
	}

/* Checks that each unit of a layered title lies within its fragment, and lists their steps. */
int steady_index_check_layers(struct steady_index *index);

/* Sums the units up: the tracks' counts, the duration and the schedule. */
int steady_index_sum_up(struct steady_index *index);

/* Writing an index. */

struct index_bytes {
	uint8_t *data;
	size_t size, room;
	/* -ENOMEM or -EFBIG, after which it takes no more. */
	int error;
};

/* Set @is_transport and @is_layered, and zero the rest. */
struct index_draft {
	bool is_transport, is_layered;
	uint64_t count;
	struct index_guess guess;
	struct index_bytes units;
};

/* A layered title's stored offsets count from the start of its media. */
void steady_draft_add(struct index_draft *draft, const struct steady_unit *unit);

/* Uses the draft up. All but the units is taken from the stored members of @about. */
struct index_bytes steady_draft_finish(struct index_draft *draft, const struct steady_index *about);

/* Makes the stored form of @index that of a file in this state. */
void steady_index_stamp(struct steady_index *index, const struct stat *media);

#endif
