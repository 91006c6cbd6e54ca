/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Writing an index. */
#ifndef STEADY_MEDIA_ENCODE_H
#define STEADY_MEDIA_ENCODE_H

#include "lib/media/format.h"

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
